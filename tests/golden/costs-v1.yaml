version: 1
insert: 1.5
delete: 2
substitute: inf
transpose: 0.75
symmetric: true
rules:
  - {from: "0", to: "O", cost: 0.2}
  - {from: " ", to: "", cost: 0.000001}
  - {from: "", to: "é", cost: 0}
  - {from: "rn", to: "m", cost: 0.3}
  - {from: ["New", "York"], to: "NY", cost: 1000000000}
  - {from: [""], to: "\t\"😀", cost: inf}
classes:
  key: {insert: 3, delete: 3, substitute: 2}
  text: {substitute: 0.5}
