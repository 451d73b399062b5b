package university

import (
	"fmt"
	"strings"
)

// Census counts what was generated. The answers to the reasoning queries follow
// from it, with no reasoner involved.
type Census struct {
	Triples                               int64
	all, firstUniversity, firstDepartment headcount
}

type headcount struct {
	departments, labs, academics, undergraduates, postgraduates int
}

func (h *headcount) add(other headcount) {
	h.departments += other.departments
	h.labs += other.labs
	h.academics += other.academics
	h.undergraduates += other.undergraduates
	h.postgraduates += other.postgraduates
}

func (h headcount) students() int { return h.undergraduates + h.postgraduates }
func (h headcount) members() int  { return h.students() + h.academics }

// names counts the members and the second name of each department's head.
func (h headcount) names() int { return h.members() + h.departments }

func (c *Census) add(department int, h headcount) {
	c.all.add(h)
	if department < departmentsPerUniversity {
		c.firstUniversity.add(h)
	}
	if department == 0 {
		c.firstDepartment = h
	}
}

// expected returns the workload's expected.tsv.
func (c *Census) expected() string {
	all, university, department := c.all, c.firstUniversity, c.firstDepartment
	collaborations := all.academics - 2*all.departments
	var b strings.Builder
	b.WriteString("query\tsimple\trdfs\towl-rl\n")
	row := func(query string, simple, rdfs, owl int) {
		fmt.Fprintf(&b, "%s\t%d\t%d\t%d\n", query, simple, rdfs, owl)
	}
	row("R01-subclasses", 0, all.names(), all.names())
	row("R02-intersection", 0, all.undergraduates, all.students())
	row("R03-subproperties", department.students(), department.members(), department.names())
	row("R04-transitive", university.departments, university.departments, university.departments+university.labs)
	row("R05-some-values", 0, 0, 2*all.departments)
	row("R06-inverse", 0, 0, department.names())
	row("R07-chain", 0, 0, university.names())
	row("R08-same-as", 0, 0, 2*all.departments)
	row("R09-symmetric", collaborations, collaborations, 2*collaborations)
	return b.String()
}
