import pytest

import symopt
from symopt.driver.compare import compare
from symopt.explain import document_of
from symopt.explain.document import Code, Heading, PageBreak, Paragraph, Table
from symopt.explain.style import Style

ROSENBROCK = "100(y-x^2)^2 + (1-x)^2"


@pytest.fixture(scope="session")
def textbook():
    return symopt.solve("2x1^2 + x2^2", x0=[1, 1], tol="1/10")


@pytest.fixture(scope="session")
def awkward_results(textbook):
    """Long sums, fractions, roots, exponents, numbers and names; wide matrices and tables."""
    chain = " + ".join(f"{i}(x{i} - x{i + 1}/3)^2" for i in range(1, 9)) + " + x1^2"
    polynomial = " + ".join(f"{7**i}x^{i}" for i in range(1, 16))
    name = "extraordinarily_long_name_of_a_design_variable_that_goes_on_and_on_and_on"
    return [
        textbook,
        symopt.solve(ROSENBROCK, "-1.2,1", "bfgs", line_search="strong-wolfe", steps=1),
        symopt.solve(ROSENBROCK, "-1.2,1", "trust-dogleg", arithmetic="float", steps=2),
        symopt.solve(chain, [1] * 9, "bfgs", steps=1, arithmetic="float"),
        symopt.solve("(x1^2 + gamma x2^2)/2", "gamma,1", param="gamma", steps=2),
        symopt.solve("(x-2)^2 + y^2", "0,0", "penalty", subject_to=["x^2 <= y"], steps=2),
        symopt.subproblem("1,2,1", "2,1,0;1,-1,0;0,0,3", 1, "exact"),
        symopt.derive("e^(x+3y-0.1) + log(1 + x^2 + y^4)/sqrt(1 + x^2 y^2)", at="1/3,2"),
        symopt.Problem(f"sqrt({polynomial})/(1 + {polynomial}) + e^({polynomial})"),
        symopt.Problem(f"{3**400} x^2 + 2^({polynomial})"),
        symopt.Problem(f"{name}^2 + 速度^2 + a_b_c", vars=[name, "速度", "a_b_c"]),
        compare([textbook, symopt.solve(textbook.problem, [1, 1], "newton")]),
    ]


@pytest.fixture(scope="session")
def title():
    """What each format would take for its own markup."""
    return r"1. 50% of R&D_2 #3 {a} \input{b} $x$ <b>c</b> *d* [e](f) `g` ~h^ | --i"


@pytest.fixture(scope="session")
def awkward_blocks(awkward_results, title):
    told = {}

    def blocks(lang, results=awkward_results):
        found = [Heading((title,), 0), Heading((title,), 3), Paragraph((title,))]
        found += [Paragraph(("Müller’s λ ≤ x₁² " + "W" * 150,))]
        found += [Table(((title,), ("b",)), ((("[1]",), (title,)),) * 5)]
        found += [Code("def f(x):\n    return '```' + \"\\end{verbatim}</pre>\"\n"), PageBreak()]
        for result in results:
            if (result, lang) not in told:
                told[result, lang] = document_of(result, Style(lang=lang))
            found += told[result, lang]
        return found

    return blocks
