"""How a function such as exp or gamma acts on a number that stands near a point.

There are many functions and many kinds of number, and neither knows the other. A function declares
its derivative, its singular points and its branch cuts. A kind says where its value tends, and can
substitute itself into a power series. One dispatcher joins the two.

Read the modules in this order:

- `rules`: a function as a bundle of rules.
- `traits`: what else the library's own functions declare, such as their cuts.
- `local`: what a kind of number must supply.
- `dispatch`: the choice of a rule, from what both have declared.
- `sides`: the record of whether a run depended on the side from which it came to the point.
- `powers`: `base ** exponent` for any two numbers.

*The table* is the set of the library's own functions, and an *entry* is one of them. They are
defined in `lazyseries.symbolic`.
"""
