# A mismatch costs 4, and a gap of n bases 6 + n.
version: 1
insert: 1
delete: 1
substitute: 4
gap_open: 6
