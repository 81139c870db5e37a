//! Map one graph into another, under rules, at least cost.
