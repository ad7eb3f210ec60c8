"""Free text matched to terms, many to one: `readings` of each value, their `candidates`, and the `choice` among those.

`annotation` is the public function. It builds on `names`, `scope` and `matchers`.
"""
