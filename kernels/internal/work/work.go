// Package work applies the WorkLimit option. Each engine counts its work in
// steps of its own, and has a default allowance that the option multiplies.
package work

import "fmt"

// most is more steps than any machine takes, and leaves room to add a few.
const most = 1 << 60

// Check refuses a limit that is negative or not a number.
func Check(limit float64) error {
	if !(limit >= 0) {
		return fmt.Errorf("the work limit must be more than 0, not %v", limit)
	}
	return nil
}

// Allowance returns the steps that a limit allows. A limit of 0 stands for 1.
func Allowance(limit float64, standard int64) int64 {
	if limit == 0 {
		return standard
	}
	return int64(min(limit*float64(standard), most))
}
