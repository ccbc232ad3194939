"""Exercises for the lessons on fair tests and on when EDM helps."""

from .question import Question, Right

fair_claim = Question(
    "Four reports say how well simplex forecasts a stock. Which would you believe?",
    {
        "Every year was predicted from a library of all the years": (
            "Then each year was its own nearest neighbour. Random numbers score perfectly that way."
        ),
        "Each year was hidden in turn; we tried 60 settings, and give the best score": (
            "Each answer was hidden from the forecast, but not from the choice among 60. Some of that score is luck."
        ),
        "Settings were chosen on the first half, and later years were forecast from their past, beside a regression": Right(
            "The answers had no say in the library or in the settings, and there is a rival to compare with."
        ),
        "Later years were forecast from their past, and the forecasts correlate with the truth at ρ = 0.9": (
            "The test is fair, but the score stands alone. For a smooth series, repeating the last value does as well."
        ),
    },
)

worst_handicap = Question(
    "A population really is chaotic. Which record gives EDM the smaller lead over a regression?",
    {
        "25 years, counted exactly": (
            "That is short, but when the dots lie exactly on a curve, a couple of dozen are enough to draw it."
        ),
        "200 years, with counts that are out by 60% or so": Right(
            "Large errors make the wrong years look alike, and more years of the same mend that only in part."
        ),
        "Neither: EDM always wins on chaos": "Only if the record is clear enough to show the rule.",
    },
)

series_a = Question(
    "A: a pest in a greenhouse, counted in full for 60 generations. Will EDM beat the best regression?",
    {
        "Yes, clearly": Right(
            "It booms and crashes, the counts are exact, and there are many repeats. All three hold."
        ),
        "It will be close": "Look at its shape: a sharp curve, which no straight line can follow.",
        "No: it is too erratic to forecast": "Erratic is not random. The shape shows a rule.",
    },
)

series_b = Question(
    "B: a cycling vole, counted closely for 150 seasons. Will EDM beat the best regression?",
    {
        "Yes, clearly: the record is long and accurate": (
            "Length and accuracy let EDM find a bend, if there is one. Look at the series: it rises just as fast as it falls."
        ),
        "No: it will tie, or lose a little": Right(
            "Unlike the lynx and the sunspots, its cycles are not lopsided. A regression on two values makes just such cycles."
        ),
        "Yes, clearly: a cycle is nonlinear": (
            "A regression on the last two values can go round an oval. It is lopsided cycles that it cannot follow."
        ),
    },
)

series_c = Question(
    "C: a boom-and-bust shrimp, from a rough trawl survey over 24 years. Will EDM beat the best regression?",
    {
        "Yes, clearly: boom and bust means nonlinear": (
            "It may well be nonlinear. But a rule must show in the record before EDM can use it."
        ),
        "Do not count on it, and a dozen test years could not prove it anyway": Right(
            "The record is short and rough. Whichever method comes out ahead, luck could explain it."
        ),
        "No, and that shows that the shrimp's dynamics are linear": (
            "A loss says that this record cannot show a rule. It does not say that there is none."
        ),
    },
)
