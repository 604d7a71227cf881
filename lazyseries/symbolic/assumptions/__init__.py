"""What is assumed of parameters, and what follows from it.

A *fact* says which signs a form may have, or whether it is an integer. A set of *assumptions* is
one case of a computation: facts about some parameters, and solutions for others. The *sign solver*
works out which signs those facts allow any other form.

A parameter's atom carries the facts that are assumed of it. So `a` with a > 0 and `a` with a < 0
are different atoms, and whatever is learnt of an atom built on one of them stays true.

Read the modules in this order:

1. `facts`: how a fact is stated, and how an atom carries it.
2. `monotone`: reducing the sign of a form to the signs of simpler ones.
3. `linear`: whether linear inequalities have a solution.
4. `sign_solver`: the solver, which joins those two, and chooses what to ask when a sign is open.
5. `assumptions`: one case, how a fact is added to it, and the case that is in force.

`lazyseries.symbolic.constants.deciding` puts the questions, and `lazyseries.asymptotics.cases` runs
a computation once for each case.
"""
