"""What is known of parameters, and what follows from it.

A parameter's atom carries the facts that are assumed of it, so whatever is learnt of an atom built
on it stays true. `facts` states them, `monotone` and `linear` serve `knowledge`, which reasons from
them, and a `World` is one case of a computation.
"""
