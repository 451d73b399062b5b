package algebra

// Purity is what the caller of a query has said of a function that it calls by IRI.
type Purity uint8

// The degrees of purity.
const (
	Unregistered Purity = iota // built in, or else taken to be volatile
	Volatile                   // registered, and may give another value at each call
	Pure                       // registered, and a function of its arguments alone
)

// DeclareFunctions returns q with the Purity of each call set from functions.
func DeclareFunctions(q *Query, functions map[string]Purity) *Query {
	if len(functions) == 0 {
		return q
	}
	var pattern func(Pattern) Pattern
	var expr func(Expr) Expr
	pattern = func(p Pattern) Pattern { return Map(p, pattern, expr) }
	expr = func(e Expr) Expr {
		e = MapExpr(e, pattern, expr)
		if call, ok := e.(*Custom); ok {
			call.Purity = functions[call.IRI] // MapExpr has made a copy
		}
		return e
	}
	declared := *q
	declared.Pattern = pattern(q.Pattern)
	return &declared
}
