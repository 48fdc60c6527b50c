"""A constant change of basis that makes a sparse linear system triangular."""

from collections.abc import Hashable, Iterator, Mapping
from functools import reduce
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix
from sympy.utilities.iterables import strongly_connected_components

Rows = Mapping[Any, Mapping[Any, sp.Expr]]  # a sparse matrix, by row and then by column


def blocks(matrix: Rows) -> list[list[Hashable]]:
    """The unknowns in groups, each of which depends only on itself and on earlier groups."""
    edges = [(row, column) for row in matrix for column in matrix[row]]
    return strongly_connected_components((list(matrix), edges))


def _over_a_field(matrix: sp.Matrix) -> DomainMatrix:
    field, entries = sp.sfield([sp.Dummy(), *matrix])
    return DomainMatrix.from_list_flat(entries[1:], matrix.shape, field.to_domain())


def _roots(coefficients: list[sp.Expr]) -> list[sp.Expr]:
    """Of an irreducible polynomial. Equal polynomials give equal expressions."""
    if len(coefficients) == 2:
        return [sp.cancel(-coefficients[1] / coefficients[0])]
    polynomial = sp.Poly([sp.cancel(c / coefficients[0]) for c in coefficients], sp.Dummy())
    if polynomial.degree() == 2:
        return sp.roots(polynomial, multiple=True)
    if polynomial.domain.is_ZZ or polynomial.domain.is_QQ:
        return polynomial.all_roots(radicals=False)
    raise NotImplementedError(
        f"their eigenvalues solve an equation of degree {polynomial.degree()} with parameters "
        "(give n and the parameters rational values)"
    )


def _eigenvector_chains(block: sp.Matrix) -> Iterator[tuple[sp.Expr, sp.Matrix]]:
    """Pairs (r, v) that span the space, where (block - r) v lies in the span of the earlier v."""
    matrix = _over_a_field(block)
    identity = DomainMatrix.eye(block.rows, matrix.domain).to_dense()
    for factor, multiplicity in matrix.charpoly_factor_list():
        roots = _roots([matrix.domain.to_sympy(c) for c in factor])
        # SymPy 1.14's eval_poly fails on a zero coefficient.
        value = reduce(lambda partial, c: partial * matrix + identity * c, factor, identity * 0)
        for power in range(1, multiplicity + 1):
            kernel = (value**power).nullspace(divide_last=True).to_Matrix()
            for row in range(kernel.rows):
                chain = [kernel[row, :].T]
                for root in roots[:-1]:
                    chain.append(block * chain[-1] - root * chain[-1])
                yield from zip(reversed(roots), reversed(chain), strict=True)


def triangular_form(block: sp.Matrix) -> tuple[sp.Matrix, sp.Matrix, sp.Matrix]:
    """P, U and the inverse of P, where block = P U P**-1 and U is upper triangular."""
    size = block.rows
    if size == 1:
        return sp.eye(1), block, sp.eye(1)
    roots, vectors = zip(*_eigenvector_chains(block), strict=True)
    both = _over_a_field(sp.Matrix.hstack(block, *vectors))
    matrix, columns = both[:, :size], both[:, size:]
    independent = columns.rref()[1]
    basis = columns.extract(range(size), independent)
    inverse = basis.inv()
    # The field does not know the equation that a root solves, so the diagonal is put in by hand.
    above = (inverse * matrix * basis).to_Matrix().upper_triangular(1)
    return basis.to_Matrix(), above + sp.diag(*(roots[i] for i in independent)), inverse.to_Matrix()
