# Insertions and deletions only, as in diff.
# The distance counts the symbols outside a longest common subsequence.
version: 1
insert: 1
delete: 1
substitute: inf
