package schemas

// Tokens is [Values.Symbols] as new strings.
func (v *Values) Tokens(row int) []string {
	symbols := v.Symbols(nil, row)
	tokens := make([]string, len(symbols))
	for i, symbol := range symbols {
		tokens[i] = string(symbol)
	}
	return tokens
}
