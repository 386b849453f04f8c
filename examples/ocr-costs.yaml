# Mistakes that a scanner makes often are cheap. Any other edit costs 1.
symmetric: true
rules:
  - {from: "0", to: "O", cost: 0.1}
  - {from: "1", to: "l", cost: 0.1}
  - {from: "5", to: "S", cost: 0.2}
  - {from: "u", to: "ü", cost: 0.3}
  - {from: " ", to: "", cost: 0.5}
