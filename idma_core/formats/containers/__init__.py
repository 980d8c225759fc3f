"""Binary files that hold a matrix or a table: MAT, npz, workbooks and pchk."""
