"""The paper's numbered equations, and those among them that only define something."""


def _numbers(prefix: str, first: int, last: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(first, last + 1)]


# In the paper's order. "I" is Table I.
NUMBERS = (
    *_numbers("", 1, 92),
    "I",
    *_numbers("", 93, 104),
    *_numbers("A", 1, 5),
    "B1",
    *_numbers("C", 1, 3),
    *_numbers("D", 1, 14),
)

# Number: (label in the paper's source, what it defines). These assert nothing.
DEFINITIONS = {
    "1": ("Langevin_BM", "Brownian motion with the diffusion constant D"),
    "3": ("Langevin_lamb", "the free motion of each walker"),
    "5": ("model", "Dyson's Brownian motion at index β"),
    "9": ("transfo_FP", "the function W"),
    "15": ("def_Q", "the backward propagator Q"),
    "16": ("P_DBB_short", "the product P̃ = P Q"),
    "19": ("def_Dtilde", "the shorthands D̃ and E_i"),
    "28": ("equi", "the flat end, b_i = (i − 1)/N"),
    "34": ("change", "the coordinates x and θ"),
    "37": ("def_density_lambda", "the density of λ"),
    "38": ("rhox", "the density of x"),
    "40": ("greenx", "the Green's function G_N"),
    "42": ("chardet", "the average characteristic polynomial Ω_N"),
    "44": ("def_gN", "the logarithmic derivative g_N"),
    "49": ("CI", "the initial Green's function G_0"),
    "50": ("G_DBM", "the Green's function of Dyson's motion"),
    "66": ("def_H", "H, w and T"),
    "D1": ("def_Gzt", "the Green's function of Dyson's motion"),
    "D3": ("resolvent", "the limit G of that Green's function"),
    "D4": ("IC_G", "its initial value G_0"),
}


def cite(place: str) -> str:
    """A place as the paper would write it: "(36)", "below (79)" or "Table I"."""
    *position, number = place.split()
    return " ".join([*position, "Table I" if number == "I" else f"({number})"])
