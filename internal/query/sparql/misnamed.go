package sparql

// misnamed maps the names that SQL and other languages have for a function to SPARQL's.
var misnamed = map[string]string{
	"LOWER": "LCASE", "LOWERCASE": "LCASE", "UPPER": "UCASE", "UPPERCASE": "UCASE",
	"LEN": "STRLEN", "LENGTH": "STRLEN", "SUBSTRING": "SUBSTR", "STRING": "STR", "TRIM": "fn:normalize-space",
	"STARTSWITH": "STRSTARTS", "ENDSWITH": "STRENDS", "MATCHES": "REGEX", "REGEXP": "REGEX",
	"LANGUAGE": "LANG", "ISNUMBER": "isNumeric", "ISBOUND": "BOUND", "IFNULL": "COALESCE",
	"CEILING": "CEIL", "RANDOM": "RAND", "SQRT": "math:sqrt", "POW": "math:pow", "POWER": "math:pow", "LOG": "math:log", "EXP": "math:exp",
	"HOUR": "HOURS", "MINUTE": "MINUTES", "SECOND": "SECONDS", "DATE": "xsd:date", "INT": "xsd:integer",
	"AVERAGE": "AVG", "STRING_AGG": "GROUP_CONCAT",
}

// unknownFunction stops at the current token, a word that is called.
func (p *parser) unknownFunction() {
	if meant, ok := misnamed[p.tok.symbol]; ok {
		p.failAt(p.tok, "unknown function; did you mean %s?", meant)
	}
	p.failAt(p.tok, "unknown function")
}
