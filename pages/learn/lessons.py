"""The lessons in their order, by the name that each has in an address."""

from . import practice_lessons, receiver_lessons, theory_lessons

LESSONS = theory_lessons.LESSONS | practice_lessons.LESSONS | receiver_lessons.LESSONS
TITLES = {name: f"{i}. {lesson.title}" for i, (name, lesson) in enumerate(LESSONS.items(), 1)}

# Links of release 0.1 name a lesson by one of these numbers.
NUMBERED = {
    str(i): name
    for i, name in enumerate(("cancellation", "area", "sum", "sic", "tunnel", "models"), 1)
}
