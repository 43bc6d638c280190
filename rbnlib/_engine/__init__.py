"""Compiled loops, and the arrays that they run on. Nothing here is public.

A function with `@kernel` takes arrays, fills arrays and checks nothing. Simulations use only
integers and exactly rounded operations, so every processor gives the same result.
"""
