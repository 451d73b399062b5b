package university

import (
	"fmt"
	"math/rand/v2"
)

const (
	departmentsPerUniversity = 20
	degreeGranters           = 500 // the universities that people have come from
	citedDepartments         = 40  // how far back a citation reaches
	minAcademics             = 20
	papersPerAcademic        = 6
	coursesPerAcademic       = 2
)

// department is the one being generated.
type department struct {
	*generator
	headcount
	number int
	iri    string
	domain string   // of its mail addresses, from the "@"
	cited  []string // the IRIs of the departments just before it
}

func universityAt(number int) entity {
	return entity{department: "http://example.org", kind: "/university", number: number}
}

func departmentIRI(number int) string {
	return fmt.Sprintf("http://example.org/university%d/department%d", number/departmentsPerUniversity, number%departmentsPerUniversity)
}

func (g *generator) department(number int) {
	g.random = rand.New(rand.NewPCG(g.seed, uint64(number)))
	d := &department{generator: g, number: number, iri: departmentIRI(number)}
	d.domain = fmt.Sprintf("@department%d.university%d.example.org", number%departmentsPerUniversity, number/departmentsPerUniversity)
	d.departments, d.labs, d.academics = 1, g.between(3, 8), g.between(minAcademics, 36)
	d.undergraduates, d.postgraduates = d.academics*g.between(8, 12), d.academics*g.between(2, 4)
	for back := 1; back <= min(number, citedDepartments); back++ {
		d.cited = append(d.cited, departmentIRI(number-back))
	}
	d.organizations()
	for i := range d.academics {
		d.academic(i)
	}
	for i := range d.courses() {
		d.course(i)
	}
	for i := range d.undergraduates {
		d.undergraduate(i)
	}
	for i := range d.postgraduates {
		d.postgraduate(i)
	}
	for i := range d.academics * papersPerAcademic {
		d.paper(i)
	}
	g.census.add(number, d.headcount)
}

func (d *department) self() entity                       { return entity{department: d.iri} }
func (d *department) its(kind string, number int) entity { return entity{d.iri, kind, number} }
func (d *department) courses() int                       { return d.academics * coursesPerAcademic }

func (d *department) organizations() {
	university := universityAt(d.number / departmentsPerUniversity)
	if d.number%departmentsPerUniversity == 0 {
		d.describe(university, "University")
		d.label("name", "University ", university.number, "")
	}
	d.describe(d.self(), "Department")
	d.phrase("name", 2, "@en")
	d.link("partOf", university)
	for i := range d.labs {
		d.describe(d.its("/lab", i), "Lab")
		d.link("partOf", d.self())
	}
	// The head goes by a second name, which only the mail address gives away.
	d.about(d.its("/contact", 0))
	d.label("email", "academic", 0, d.domain)
}

func (d *department) person(kind string, i int, class string, born int) {
	d.describe(d.its(kind, i), class)
	d.name()
	d.label("email", kind[1:], i, d.domain)
	d.date("born", born)
	if d.random.IntN(3) == 0 {
		d.label("phone", "extension ", d.between(100000, 999999), "")
	}
}

func (d *department) academic(i int) {
	class := "Lecturer"
	if i < d.academics*2/3 {
		class = "Professor"
	}
	d.person("/academic", i, class, d.between(1955, 1990))
	d.link("worksFor", d.self())
	d.link("doctorateFrom", universityAt(d.skewed(degreeGranters)))
	for c := range coursesPerAcademic {
		d.link("teaches", d.its("/course", i*coursesPerAcademic+c))
	}
	if i == 0 {
		d.link("heads", d.self())
	} else if i > 1 {
		d.link("collaboratesWith", d.its("/academic", d.between(1, i-1)))
	}
}

func (d *department) course(i int) {
	class := "Course"
	if i%4 == 3 {
		class = "Seminar"
	}
	d.describe(d.its("/course", i), class)
	d.phrase("title", 3, "@en")
	d.label("code", "C", d.number*1000+i, "")
	d.integer("credits", 3*d.between(1, 4))
}

func (d *department) student(kind string, i int, class string, born, courses int) {
	d.person(kind, i, class, born)
	d.link("memberOf", d.self())
	d.several(courses, d.courses(), func(c int) { d.link("takes", d.its("/course", c)) })
}

func (d *department) undergraduate(i int) {
	d.student("/undergraduate", i, "Undergraduate", d.between(2000, 2007), d.between(2, 5))
	d.several(d.between(0, 5), d.undergraduates, func(other int) {
		if other != i {
			d.link("knows", d.its("/undergraduate", other))
		}
	})
}

func (d *department) postgraduate(i int) {
	d.student("/postgraduate", i, "Postgraduate", d.between(1992, 2002), d.between(1, 3))
	d.link("bachelorFrom", universityAt(d.skewed(degreeGranters)))
	d.link("supervisor", d.its("/academic", d.skewed(d.academics)))
}

func (d *department) paper(i int) {
	class := "Article"
	if i%10 == 9 {
		class = "Book"
	}
	d.describe(d.its("/paper", i), class)
	d.phrase("title", d.between(4, 9), "")
	d.phrase("summary", d.between(15, 40), "")
	d.integer("year", d.between(1995, 2025))
	d.link("author", d.its("/academic", i/papersPerAcademic))
	d.several(d.between(0, 2), d.postgraduates, func(p int) { d.link("author", d.its("/postgraduate", p)) })
	d.several(min(d.between(0, 6), len(d.cited)), max(1, len(d.cited)), func(back int) {
		d.link("cites", entity{d.cited[back], "/paper", d.skewed(minAcademics * papersPerAcademic)})
	})
}
