"""Channel estimators, which give the receiver its belief of the gains."""
