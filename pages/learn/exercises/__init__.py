"""The numerical exercises of each lesson, by the lesson's name. The core computes their answers."""

from . import practice, receivers, theory

EXERCISES = theory.EXERCISES | practice.EXERCISES | receivers.EXERCISES
