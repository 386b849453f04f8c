# Speech: the weights with which NIST's sclite aligns words.
version: 1
insert: 3
delete: 3
substitute: 4
