# Scanned Latin text: look-alikes, and letters that merge or break apart.
# The costs are judged from the shapes of printed letters, not measured.
version: 1
insert: 1
delete: 1
substitute: 1
symmetric: true
rules:
  # Digits and letters of one shape
  - {from: "0", to: "O", cost: 0.5}
  - {from: "0", to: "o", cost: 0.5}
  - {from: "1", to: "l", cost: 0.5}
  - {from: "1", to: "I", cost: 0.5}
  - {from: "1", to: "i", cost: 0.5}
  - {from: "2", to: "Z", cost: 0.5}
  - {from: "2", to: "z", cost: 0.5}
  - {from: "5", to: "S", cost: 0.5}
  - {from: "5", to: "s", cost: 0.5}
  - {from: "8", to: "B", cost: 0.5}
  - {from: "6", to: "G", cost: 0.5}
  - {from: "6", to: "b", cost: 0.5}
  - {from: "9", to: "g", cost: 0.5}
  - {from: "9", to: "q", cost: 0.5}
  # Upright strokes
  - {from: "l", to: "I", cost: 0.5}
  - {from: "l", to: "i", cost: 0.5}
  - {from: "l", to: "|", cost: 0.5}
  - {from: "I", to: "|", cost: 0.5}
  - {from: "1", to: "|", cost: 0.5}
  - {from: "l", to: "!", cost: 0.5}
  # Letters that differ in size alone
  - {from: "c", to: "C", cost: 0.5}
  - {from: "o", to: "O", cost: 0.5}
  - {from: "s", to: "S", cost: 0.5}
  - {from: "u", to: "U", cost: 0.5}
  - {from: "v", to: "V", cost: 0.5}
  - {from: "w", to: "W", cost: 0.5}
  - {from: "x", to: "X", cost: 0.5}
  - {from: "z", to: "Z", cost: 0.5}
  # Symbols that differ by one small mark
  - {from: "c", to: "e", cost: 0.75}
  - {from: "e", to: "o", cost: 0.75}
  - {from: "a", to: "o", cost: 0.75}
  - {from: "n", to: "u", cost: 0.75}
  - {from: "u", to: "v", cost: 0.75}
  - {from: "h", to: "b", cost: 0.75}
  - {from: "h", to: "n", cost: 0.75}
  - {from: "f", to: "t", cost: 0.75}
  - {from: "i", to: "j", cost: 0.75}
  - {from: "l", to: "t", cost: 0.75}
  - {from: "g", to: "q", cost: 0.75}
  - {from: "C", to: "G", cost: 0.75}
  - {from: "E", to: "F", cost: 0.75}
  - {from: "O", to: "Q", cost: 0.75}
  - {from: "O", to: "D", cost: 0.75}
  - {from: "P", to: "R", cost: 0.75}
  - {from: "3", to: "8", cost: 0.75}
  - {from: "5", to: "6", cost: 0.75}
  - {from: "0", to: "8", cost: 0.75}
  - {from: "1", to: "7", cost: 0.75}
  - {from: ".", to: ",", cost: 0.75}
  - {from: ":", to: ";", cost: 0.75}
  - {from: "'", to: "`", cost: 0.75}
  # Neighbours that merge into one symbol, or one that breaks apart
  - {from: "rn", to: "m", cost: 0.5}
  - {from: "cl", to: "d", cost: 0.5}
  - {from: "vv", to: "w", cost: 0.5}
  - {from: "VV", to: "W", cost: 0.5}
  - {from: "''", to: "\"", cost: 0.5}
  # The same, with a looser likeness
  - {from: "nn", to: "m", cost: 0.75}
  - {from: "in", to: "m", cost: 0.75}
  - {from: "ni", to: "m", cost: 0.75}
  - {from: "iii", to: "m", cost: 0.75}
  - {from: "ri", to: "n", cost: 0.75}
  - {from: "ii", to: "u", cost: 0.75}
  - {from: "li", to: "h", cost: 0.75}
  - {from: "lc", to: "k", cost: 0.75}
  - {from: "ci", to: "a", cost: 0.75}
  - {from: "13", to: "B", cost: 0.75}
