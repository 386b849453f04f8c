# A changed value matters less than a changed key, and a respelled key hardly at all.
classes:
  value: {substitute: 0.5}
  key: {insert: 2, delete: 2}
symmetric: true
rules:
  - {from: colour, to: color, cost: 0.25}
