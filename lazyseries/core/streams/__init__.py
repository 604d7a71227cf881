"""Lazy streams: immutable lists, finite or infinite, whose elements are computed on demand.

A stream is a chain of nodes. Each node holds either its first element and its tail, or a rule that
will compute them. The rules run on the work list of `lazyseries.core.runtime.worklist`, so a stream
may be defined in terms of itself, and nested to any depth.

Read the modules in this order:

- `stream`: the public class `Stream`.
- `nodes`: what a node is, and the four ways in which a rule may answer.
- `rules`: the rules that make streams from streams. `sources`: those that begin one.
- `fold` and `through`: the two methods in which a user's function pulls on the stream itself.
"""
