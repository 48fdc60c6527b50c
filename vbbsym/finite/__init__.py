"""Internal. The exact law of N walkers, in ball arithmetic.

Start at ``law.FiniteLaw``. Each quantity is a function of a ``model.Model``, and ``certify`` raises
the precision until its balls are tight. A wall is another model (``walls``), and ``frozen`` holds
the laws that are tabulated in doubles.
"""
