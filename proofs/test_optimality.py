"""The conditions for a minimum. They are tested, and not proved."""

from proofs.book import Variant, chapter
from symopt.theory.smooth import SmoothFunction

test_holds, test_false_variant_is_refuted, _ = chapter(
    "optimality",
    {
        "optimality-conditions": Variant(
            "g = 0 alone is enough",
            patch=(SmoothFunction, "m", property(lambda f: f.spectrum[0] * 0)),
        )
    },
)
