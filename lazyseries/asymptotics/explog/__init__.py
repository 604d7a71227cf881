"""Limits and expansions of exp-log functions, after Richardson, Salvy, Shackell and van der Hoeven.

The user's function runs on a `Germ`, which builds a closed form over an asymptotic `basis` of
scales b₁ ≪ b₂ ≪ ..., adding a scale whenever an exp or a log needs one. A closed form is a lazy
series in its fastest scale (`multiseries`, on the sparse `streams`), whose coefficients are closed
forms in the slower scales. Since each coefficient and each remainder has a closed form, a zero
test (`zeros`) can stop a cancellation that would otherwise go on for ever.
"""
