"""The public answers in continuous time.

With a rate L above every exit rate, the chain with the generator G is the discrete chain I + G/L at
the ticks of a Poisson clock. So a time is the sum of N exponential waits, where N is the same time
in ticks, and every engine serves as it is. With symbols L is 1: the identities are algebraic, and
need no chance to be positive.
"""
