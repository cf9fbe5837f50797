"""Open ends: where to truncate an infinite or singular end, and what y′/y is there.

Let r be the distance from the pole or, in a tail, from the origin. A geometric mesh leads toward
the end, and r changes threefold across each of its cells. Locally the solutions are like r^s, where
the Frobenius exponents s solve the indicial equation (DLMF §2.7)

    s(s - 1) + r p s = c = r²(V - E·weight)/ε²,   so   s = m ± √D,   m = (1 - rp)/2,   D = m² + c.

Where |D| is large this is WKB: √D counts the e-folds (D > 0) or radians (D < 0) in an e-fold of r.

Why it is safe. A region is discarded only on a bound that holds across all of it, at the energy
being solved. Other energies only add edges to the mesh. The bounds come from samples, so it is
taken on trust that nothing hides between two of them, or beyond the last. That a wave is not
reflected is no bound but a judgement, of how smooth the samples are.

The files, in the order in which they work:

    breakdown   the rule for a coefficient that stops being a number, toward any end
    samples     the coefficients, densely, for as long as they can be used
    cells       what those show on each cell. This knows no energy
    bounds      what then holds all across each cell, at each energy
    rules       the three reasons to stop, and so the last cell to keep
    frobenius   y′/y at the far edge of that cell, and its error
    truncation  all of that for some energies, and the domain that is left

Arrays run over the edges or the cells, toward the end. Cell k lies between edges k and k + 1.
"""
