# DNA and RNA: a transition costs half as much as a transversion or a gap.
# Upper and lower case are different symbols unless case is ignored.
version: 1
insert: 1
delete: 1
substitute: 1
symmetric: true
rules:
  # Purines
  - {from: "A", to: "G", cost: 0.5}
  - {from: "a", to: "g", cost: 0.5}
  # Pyrimidines
  - {from: "C", to: "T", cost: 0.5}
  - {from: "c", to: "t", cost: 0.5}
  - {from: "C", to: "U", cost: 0.5}
  - {from: "c", to: "u", cost: 0.5}
