"""Exercises for the lesson on scenarios and interactions."""

from edmviz.data.interacting import lake as lake

from .question import Question, Right

no_correlation = Question(
    "Next year's perch hardly correlate with this summer's warmth. What would one more degree do?",
    {
        "Nothing, or it would show in the correlation": (
            "A correlation is one average over all the years. Gains in some and losses in others can cancel in it."
        ),
        "It could matter a lot, in different ways in different years": Right(
            "An effect can change sign with the state of the lake. Let us ask each year separately."
        ),
        "There is no way to tell without an experiment": (
            "An experiment is best. But nature has already tried warm and cool summers on lakes much like each year's."
        ),
    },
)

which_year = Question(
    "A heatwave is coming. After which count of perch should the lake's manager worry?",
    {
        "20 thousand: a small stock is fragile": (
            "Look at the left of the picture. With room to grow, the perch gain from warmth."
        ),
        "50 thousand: the usual level": "The dots cross zero near there, so warmth matters little.",
        "75 thousand: a crowded lake": Right(
            "Crowded fish go short of food, and warmth makes the crash deeper."
        ),
    },
)

sunspots = Question(
    "A scenario says that 20 more sunspots would change the lynx catch by hundreds. What has it shown?",
    {
        "That the sun drives the lynx, a little": (
            "A scenario gives an answer for any column that you put in. It never asks whether that column is a cause."
        ),
        "Only what follows if sunspots are a cause": Right(
            "Both series cycle about once a decade, so one can stand in for the other. That question comes first."
        ),
        "That EDM does not work on real data": "It can forecast the lynx. It was the question that was unfair.",
    },
)
