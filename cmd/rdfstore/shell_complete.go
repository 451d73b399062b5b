package main

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"
)

var keywords = strings.Fields(`ABS ADD ADJUST ALL AS ASC ASK AVG BASE BIND BNODE BOUND BY CEIL CLEAR COALESCE CONCAT CONSTRUCT
	CONTAINS COPY COUNT CREATE DATA DATATYPE DAY DEFAULT DELETE DESC DESCRIBE DISTINCT DROP ENCODE_FOR_URI EXISTS FALSE FILTER
	FLOOR FROM GRAPH GROUP GROUP_CONCAT HASLANG HASLANGDIR HAVING HOURS IF IN INSERT INTO IRI ISBLANK ISIRI ISLITERAL ISNUMERIC
	ISTRIPLE ISURI LANG LANGDIR LANGMATCHES LATERAL LCASE LIMIT LOAD MAX MD5 MIN MINUS MINUTES MONTH MOVE NAMED NOT NOW OBJECT
	OFFSET OPTIONAL ORDER PREDICATE PREFIX RAND REDUCED REGEX REPLACE ROUND SAMETERM SAMPLE SECONDS SELECT SEPARATOR SERVICE SHA1
	SHA256 SHA384 SHA512 SILENT STR STRAFTER STRBEFORE STRDT STRENDS STRLANG STRLANGDIR STRLEN STRSTARTS STRUUID SUBJECT SUBSTR
	SUM TIMEZONE TO TRIPLE TRUE TZ UCASE UNDEF UNION URI USING UUID VALUES VERSION WHERE WITH YEAR`)

// standardPrefixes need no declaration in any store.
var standardPrefixes = map[string]string{
	"rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
	"xsd": "http://www.w3.org/2001/XMLSchema#", "owl": "http://www.w3.org/2002/07/owl#",
}

// vocabulary is the most used classes and predicates of a store.
type vocabulary struct{ classes, predicates []string }

func mostUsed(variable, pattern string) string {
	return fmt.Sprintf(`SELECT ?%[1]s (COUNT(*) AS ?uses) { { %[2]s } UNION { GRAPH ?g { %[2]s } } }
GROUP BY ?%[1]s HAVING isIRI(?%[1]s) ORDER BY DESC(?uses) ?%[1]s LIMIT 1000`, variable, pattern)
}

// vocabulary leaves out what takes too long to count, since the user is waiting at a key.
func (s *shell) vocabulary(ctx context.Context) *vocabulary {
	list := func(pattern string) []string {
		ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
		defer cancel()
		iris, _ := s.target.iris(ctx, mostUsed("name", pattern))
		return iris
	}
	if s.names == nil {
		s.names = &vocabulary{list("?s a ?name"), list("?s ?name ?o")}
	}
	return s.names
}

var (
	lastWord  = regexp.MustCompile(`(?:<[^\s<>"{}]*|^\.\pL*|[?$]?(?:[\pL\pN_:][\pL\pN_:.-]*)?)$`)
	afterType = regexp.MustCompile(`(?:\sa|rdf:type|#type>)\s+$`)
	afterWord = regexp.MustCompile(`(?i)(?:^|\s)PREFIX\s+$`)
	variable  = regexp.MustCompile(`[?$][\pL\pN_]+`)
	plainName = regexp.MustCompile(`^[\pL\pN_]([\pL\pN_.-]*[\pL\pN_-])?$`)
)

// complete returns the word that before ends in, and what it may become.
func (s *shell) complete(ctx context.Context, before, after string) (word string, choices []string) {
	word = lastWord.FindString(before)
	before = strings.TrimSuffix(before, word)
	known := (&prefixes{outlineOf(before).prefixes}).over(s.request.prefixes.over((&prefixes{s.stored}).over(standardPrefixes)))
	addIRIs := func(iris []string) {
		for _, iri := range iris {
			if strings.HasPrefix(word, "<") {
				choices = append(choices, "<"+iri+">")
			} else {
				choices = append(choices, spellings(iri, known)...)
			}
		}
	}
	switch {
	case strings.HasPrefix(word, "."):
		choices = slices.Clone(shellCommands)
	case strings.HasPrefix(word, "?") || strings.HasPrefix(word, "$"):
		choices = variable.FindAllString(before+" "+after, -1)
	case afterWord.MatchString(before):
		for name, namespace := range known {
			choices = append(choices, name+": <"+namespace+">")
		}
	case afterType.MatchString(before):
		addIRIs(s.vocabulary(ctx).classes)
	case word == "" || strings.ContainsAny(word, "<:"):
		addIRIs(s.vocabulary(ctx).predicates)
		addIRIs(s.vocabulary(ctx).classes)
	default:
		choices = slices.Clone(keywords)
		for name := range maps.Keys(known) {
			choices = append(choices, name+":")
		}
	}
	choices = slices.DeleteFunc(choices, func(choice string) bool { return !strings.HasPrefix(strings.ToLower(choice), strings.ToLower(word)) })
	slices.Sort(choices)
	return word, slices.Compact(choices)
}

// spellings returns each prefixed name of an IRI, or else the IRI in full.
func spellings(iri string, prefixes map[string]string) (names []string) {
	for name, namespace := range prefixes {
		if local, ok := strings.CutPrefix(iri, namespace); ok && plainName.MatchString(local) {
			names = append(names, name+":"+local)
		}
	}
	if names == nil {
		return []string{"<" + iri + ">"}
	}
	return names
}
