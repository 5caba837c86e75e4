# Only the expressions and constraints that the instance has itself.
{}
