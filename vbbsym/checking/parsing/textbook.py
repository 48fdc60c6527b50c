"""What single letters often stand for in books. None is assumed: each is offered as a --let."""

# With a subscript and an argument, as in J_0(x).
FAMILIES = {
    "J": "besselj",
    "Y": "bessely",
    "I": "besseli",
    "K": "besselk",
    "j": "spherical_jn",
    "y": "spherical_yn",
    "H": "hermite",
    "He": "hermite_prob",
    "P": "legendre jacobi assoc_legendre",
    "L": "laguerre assoc_laguerre",
    "T": "chebyshevt",
    "U": "chebyshevu",
    "C": "gegenbauer",
    "B": "bernoulli",
    "E": "expint euler",
    "W": "",
    "Q": "",
    "D": "",
    "psi": "polygamma",
}
# With a subscript alone, as in H_n.
SEQUENCES = {
    "H": "harmonic",
    "F": "fibonacci",
    "L": "lucas",
    "B": "bernoulli",
    "C": "catalan",
    "E": "euler",
    "delta": "kroneckerdelta",
}
# With an argument alone, as in K(k).
FUNCTIONS = {
    "K": ("K=elliptic_k", "K(k)=elliptic_k(k^2)"),
    "E": ("E=elliptic_e", "E(k)=elliptic_e(k^2)"),
    "F": ("F=hyp2f1", "F=elliptic_f"),
    "M": ("M=hyp1f1",),
    "B": ("B=beta",),
    "W": ("W=lambertw",),
    "H": ("H=heaviside",),
    "S": ("S=fresnels",),
    "C": ("C=binomial", "C=fresnelc"),
    "Q": ("Q(x)=erfc(x/sqrt(2))/2",),
    "Phi": ("Phi(x)=erfc(-x/sqrt(2))/2", "Phi=lerchphi"),
    "psi": ("psi=polygamma",),
    "Psi": ("Psi=polygamma",),
    "beta": ("beta=beta",),
    "gamma": ("gamma=gamma",),
    "eta": ("eta=dirichlet_eta",),
    "theta": ("theta=heaviside",),
    "Theta": ("Theta=heaviside",),
    "delta": ("delta=diracdelta",),
    "chi": ("chi=Chi",),
}
CONSTANTS = {
    "gamma": "EulerGamma",
    "gamma_E": "EulerGamma",
    "phi": "GoldenRatio",
    "varphi": "GoldenRatio",
    "G": "Catalan",
}
