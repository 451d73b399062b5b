package dl

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/reason/functional"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
)

var withPeers = flag.Bool("dl.peers", false, "compare with Konclude and FaCT++, which must be on the PATH")

// taxonomy is a peer's answer: the names right above each class or individual.
type taxonomy map[string][]string

func (x taxonomy) below(sub, super string) bool {
	for found, i := []string{sub, "Thing"}, 0; i < len(found); i++ {
		if found[i] == super || found[i] == "Nothing" {
			return true
		}
		for _, above := range x[found[i]] {
			if !slices.Contains(found, above) {
				found = append(found, above)
			}
		}
	}
	return false
}

func (x taxonomy) equate(names []string) {
	inCycle(names, func(a, b string) { x[a] = append(x[a], b) })
}

var inconsistentTaxonomy = taxonomy{"Thing": {"Nothing"}}

// runPeer returns what a program prints and what it writes to a file, or "" if it fails or hangs.
func runPeer(dir, result, program string, args ...string) (printed, written string) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	_ = os.Remove(filepath.Join(dir, result))
	command := exec.CommandContext(ctx, program, args...)
	command.Dir = dir
	out, err := command.CombinedOutput()
	if err != nil {
		return "", ""
	}
	text, _ := os.ReadFile(filepath.Join(dir, result))
	return string(out), string(text)
}

func submatches(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func askKonclude(t *testing.T, dir string, g *generator, axioms []owl.Axiom) taxonomy {
	must(t, os.WriteFile(filepath.Join(dir, "in.ofn"), []byte(functional.Document(g.v, withoutRepeats(axioms))), 0o600))
	printed, written := runPeer(dir, "out.owx", "Konclude", "classification", "-w", "2", "-i", "in.ofn", "-o", "out.owx")
	if strings.Contains(printed, "is inconsistent") {
		return inconsistentTaxonomy
	} else if written == "" || strings.Contains(printed, "{error}") {
		return nil
	}
	const name = `IRI="[^"]*[/#](\w+)"`
	x := taxonomy{}
	for _, element := range submatches(`(?s)<SubClassOf>(.*?)</`, written) {
		pair := submatches(name, element)
		x[pair[0]] = append(x[pair[0]], pair[1])
	}
	for _, element := range submatches(`(?s)<EquivalentClasses>(.*?)</`, written) {
		x.equate(submatches(name, element))
	}
	return x
}

// factSyntax rewrites functional syntax, once each bracket is before its name, as the Lisp of FaCT++.
var factSyntax = strings.NewReplacer(
	"(SubClassOf", "(implies_c", "(EquivalentClasses", "(equal_c", "(DisjointClasses", "(disjoint_c", "(SubObjectPropertyOf", "(implies_r",
	"(ObjectPropertyChain", "(compose", "(DisjointObjectProperties", "(disjoint_r", "(ObjectPropertyDomain", "(domain",
	"(ObjectPropertyRange", "(range", "(SameIndividual", "(same", "(DifferentIndividuals", "(different", "(ObjectInverseOf", "(inv",
	"(FunctionalObjectProperty", "(functional", "(ReflexiveObjectProperty", "(reflexive", "(IrreflexiveObjectProperty", "(irreflexive",
	"(SymmetricObjectProperty", "(symmetric", "(AsymmetricObjectProperty", "(asymmetric", "(TransitiveObjectProperty", "(transitive",
	"(ObjectIntersectionOf", "(and", "(ObjectUnionOf", "(or", "(ObjectComplementOf", "(not", "(ObjectOneOf", "(one-of",
	"(ObjectSomeValuesFrom", "(some", "(ObjectAllValuesFrom", "(all", "(ObjectHasSelf", "(self-ref", "(ObjectMinCardinality", "(atleast",
	"(ObjectMaxCardinality", "(atmost", "owl:Thing", "*TOP*", "owl:Nothing", "*BOTTOM*", ":", "",
)

// forFaCT rewrites the axioms that FaCT++ has no word for.
func forFaCT(v *owl.Vocabulary, axioms []owl.Axiom) (out []owl.Axiom) {
	for _, axiom := range axioms {
		switch a := axiom.(type) {
		case owl.DisjointUnion:
			out = append(out, owl.DisjointClasses{Classes: a.Parts})
			axiom = owl.EquivalentClasses{Classes: []owl.Class{a.Class, v.Or(a.Parts...)}}
		case owl.NegativeObjectPropertyAssertion:
			axiom = owl.ClassAssertion{Class: v.Not(v.HasValue(a.Property, a.Object)), Individual: a.Subject}
		case owl.ObjectPropertyAssertion:
			axiom = owl.ClassAssertion{Class: v.HasValue(a.Property, a.Object), Individual: a.Subject}
		case owl.ObjectPropertyCharacteristic:
			if a.Is == owl.InverseFunctional {
				axiom = owl.ObjectPropertyCharacteristic{Property: a.Property.Inverse(), Is: owl.Functional}
			}
		}
		out = append(out, axiom)
	}
	return out
}

// askFaCT has no answer for data, keys and the top property, which its command line lacks.
func askFaCT(t *testing.T, dir string, g *generator, axioms []owl.Axiom) taxonomy {
	text := g.text(forFaCT(g.v, withoutRepeats(axioms))...)
	if regexp.MustCompile(`Data|HasKey|owl:(top|bottom)`).MatchString(text) {
		return nil
	}
	for _, rewrite := range [][2]string{
		{`(\w+)\(`, "($1 "}, {`\(ObjectHasValue (.*?) (:i\d)\)`, "(some $1 (one-of $2))"}, {`\(ClassAssertion (.*) (:i\d)\)`, "(instance $2 $1)"},
	} {
		text = regexp.MustCompile(rewrite[0]).ReplaceAllString(text, rewrite[1])
	}
	for _, sort := range []struct {
		declaration string
		count       int
	}{{"defprimconcept C", len(g.classes)}, {"defprimrole r", len(g.properties) + 1}, {"defindividual i", len(g.individuals)}} {
		for i := range sort.count {
			text = fmt.Sprintf("(%s%d)\n%s", sort.declaration, i, text)
		}
	}
	must(t, os.WriteFile(filepath.Join(dir, "in.tbox"), []byte(factSyntax.Replace(text)), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "in.conf"), []byte("[Tuning]\n[LeveLogger]\nfile = log\nallowedLevel = 0\n[Query]\nTBox = in.tbox\n"), 0o600))
	printed, written := runPeer(dir, "Taxonomy.log", "FaCT++", "in.conf")
	if strings.Contains(printed, "KB is inconsistent") {
		return inconsistentTaxonomy
	} else if !strings.Contains(written, `"TOP"`) {
		return nil
	}
	x := taxonomy{}
	for line := range strings.Lines(strings.NewReplacer("TOP", "Thing", "BOTTOM", "Nothing").Replace(written)) {
		if parts := strings.Split(line, "{"); len(parts) == 3 && !strings.HasPrefix(line, `"entry"`) {
			names := submatches(`"(\w+)"`, parts[0])
			x.equate(names)
			x[names[0]] = append(x[names[0]], submatches(`"(\w+)"`, parts[1])...)
		}
	}
	return x
}

// justification returns some of the axioms that, by our word, still entail a conclusion.
func justification(ctx context.Context, g *generator, conclusion owl.Axiom) []owl.Axiom {
	axioms := g.axioms
	for i := len(axioms) - 1; i >= 0; i-- {
		fewer := slices.Delete(slices.Clone(axioms), i, i+1)
		if r, err := New(ctx, g.v, fewer, Options{}); err == nil {
			if holds, err := r.Entails(ctx, conclusion); holds || errors.Is(err, ErrInconsistent) {
				axioms = fewer
			}
		}
	}
	return axioms
}

// withoutRepeats rewords a class or property that is disjoint from itself, which
// the peers read as a set of one.
func withoutRepeats(axioms []owl.Axiom) []owl.Axiom {
	axioms = slices.Clone(axioms)
	for i, axiom := range axioms {
		if a, ok := axiom.(owl.DisjointClasses); ok && a.Classes[0] == a.Classes[1] {
			axioms[i] = owl.SubClassOf{Sub: a.Classes[0], Super: owl.Nothing}
		} else if a, ok := axiom.(owl.DisjointObjectProperties); ok && a.Properties[0] == a.Properties[1] {
			axioms[i] = owl.ObjectPropertyRange{Property: a.Properties[0], Range: owl.Nothing}
		}
	}
	return axioms
}

// TestAgreesWithPeers compares consistency, subsumption and, with FaCT++, types.
// The peers make mistakes too, so a disagreement fails only if it is not settled
// in our favour: by a model, or by another reasoner's word.
func TestAgreesWithPeers(t *testing.T) {
	if !*withPeers {
		t.Skip("needs -dl.peers")
	}
	dir, tally := t.TempDir(), map[string]int{}
	peers := []struct {
		name string
		ask  func(*testing.T, string, *generator, []owl.Axiom) taxonomy
	}{{"Konclude", askKonclude}, {"FaCT++", askFaCT}}
	local := func(name string) string { return name[strings.LastIndexAny(name, "/#")+1:] }
	forRandomOntologies(t, func(ctx context.Context, g *generator, claims []claim) error {
		// settle returns the evidence that a claim about named things is right.
		settle := func(c claim, axioms []owl.Axiom, sub, super owl.Class) string {
			for size := 1; size <= 6; size++ {
				if m := newSmallModels(g.v, axioms, size); m.allows(m.satisfies(c.axiom).not()) {
					return map[bool]string{false: "a model"}[c.entailed]
				}
			}
			if g.closed {
				return map[bool]string{true: "a search of all models"}[c.entailed]
			}
			counterexample := g.v.Some(g.v.ObjectProperty(g.name("r", len(g.properties))), g.v.And(sub, g.v.Not(super)))
			denied := append(slices.Clone(axioms), owl.ClassAssertion{Class: counterexample, Individual: g.individuals[0]})
			for _, peer := range peers {
				if x := peer.ask(t, dir, g, denied); x != nil && x.below("Thing", "Nothing") == c.entailed {
					return peer.name + " on the negation"
				}
			}
			return ""
		}
		for _, peer := range peers {
			x, outcome := peer.ask(t, dir, g, g.axioms), "agrees"
			for i := 0; x != nil && i < len(claims); i++ {
				var name string
				var sub, super owl.Class
				if a, ok := claims[i].axiom.(owl.SubClassOf); ok && g.v.IsNamed(a.Sub) {
					name, sub, super = g.v.Expression(a.Sub).Name.Value(), a.Sub, a.Super
				} else if a, ok := claims[i].axiom.(owl.ClassAssertion); ok && peer.name == "FaCT++" {
					name, sub, super = g.v.IndividualName(a.Individual).Value(), g.v.OneOf(a.Individual), a.Class
				}
				if name == "" || !g.v.IsNamed(super) || x.below(local(name), local(g.v.Expression(super).Name.Value())) == claims[i].entailed {
					continue
				}
				axioms := g.axioms
				if claims[i].entailed && !g.closed {
					axioms = justification(ctx, g, claims[i].axiom)
				}
				evidence := settle(claims[i], axioms, sub, super)
				if outcome = "is shown wrong by " + evidence; evidence == "" {
					outcome = "disagrees"
					t.Errorf("seed %d: %v\n%s", g.seed, g.wrong(claims[i], peer.name+" disagrees"), g.text(axioms...))
				}
				if evidence == "" || x.below("Thing", "Nothing") || i == 0 {
					break
				}
			}
			if x == nil {
				outcome = "has no answer"
			}
			tally[peer.name+" "+outcome]++
		}
		return nil
	})
	t.Log(tally)
}
