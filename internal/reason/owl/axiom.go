package owl

// Axiom is a value of one of the struct types in this file. Unlike the operands
// of an expression, an axiom's lists keep their order and their repeats:
// DisjointClasses(A A) says that A is empty.
type Axiom interface{ isAxiom() }

// Characteristic is something that an object property can be.
type Characteristic uint8

// The characteristics.
const (
	Functional Characteristic = iota
	InverseFunctional
	Reflexive
	Irreflexive
	Symmetric
	Asymmetric
	Transitive
)

// SubClassOf says that each instance of Sub is one of Super.
type SubClassOf struct{ Sub, Super Class }

// EquivalentClasses says that the classes have the same instances.
type EquivalentClasses struct{ Classes []Class }

// DisjointClasses says that the classes at two different positions share no instance.
type DisjointClasses struct{ Classes []Class }

// DisjointUnion says that Class is the union of Parts, which are disjoint.
type DisjointUnion struct {
	Class Class
	Parts []Class
}

// SubObjectPropertyOf says that each pair of Sub is one of Super.
type SubObjectPropertyOf struct{ Sub, Super ObjectProperty }

// SubPropertyChainOf says that Super joins the ends of each path along Chain, which has two or more steps.
type SubPropertyChainOf struct {
	Chain []ObjectProperty
	Super ObjectProperty
}

// EquivalentObjectProperties says that the properties have the same pairs.
// InverseObjectProperties(p q) is written as the equivalence of p and q.Inverse().
type EquivalentObjectProperties struct{ Properties []ObjectProperty }

// DisjointObjectProperties says that the properties at two different positions share no pair.
type DisjointObjectProperties struct{ Properties []ObjectProperty }

// ObjectPropertyDomain says that each subject of Property is in Domain.
type ObjectPropertyDomain struct {
	Property ObjectProperty
	Domain   Class
}

// ObjectPropertyRange says that each object of Property is in Range.
type ObjectPropertyRange struct {
	Property ObjectProperty
	Range    Class
}

// ObjectPropertyCharacteristic says that Property is functional, transitive or the like.
type ObjectPropertyCharacteristic struct {
	Property ObjectProperty
	Is       Characteristic
}

// SubDataPropertyOf says that each pair of Sub is one of Super.
type SubDataPropertyOf struct{ Sub, Super DataProperty }

// EquivalentDataProperties says that the properties have the same pairs.
type EquivalentDataProperties struct{ Properties []DataProperty }

// DisjointDataProperties says that the properties at two different positions share no pair.
type DisjointDataProperties struct{ Properties []DataProperty }

// DataPropertyDomain says that each subject of Property is in Domain.
type DataPropertyDomain struct {
	Property DataProperty
	Domain   Class
}

// DataPropertyRange says that each value of Property is in Range.
type DataPropertyRange struct {
	Property DataProperty
	Range    DataRange
}

// FunctionalDataProperty says that nothing has two values of Property.
type FunctionalDataProperty struct{ Property DataProperty }

// DatatypeDefinition says that Datatype is a name for Range.
type DatatypeDefinition struct{ Datatype, Range DataRange }

// HasKey says that named instances of Class that share a value of each property are the same.
type HasKey struct {
	Class            Class
	ObjectProperties []ObjectProperty
	DataProperties   []DataProperty
}

// SameIndividual says that the individuals are one.
type SameIndividual struct{ Individuals []Individual }

// DifferentIndividuals says that the individuals at two different positions are not the same.
type DifferentIndividuals struct{ Individuals []Individual }

// ClassAssertion says that Individual is in Class.
type ClassAssertion struct {
	Class      Class
	Individual Individual
}

// ObjectPropertyAssertion says that Property joins Subject to Object.
type ObjectPropertyAssertion struct {
	Property        ObjectProperty
	Subject, Object Individual
}

// NegativeObjectPropertyAssertion says that Property does not join Subject to Object.
type NegativeObjectPropertyAssertion struct {
	Property        ObjectProperty
	Subject, Object Individual
}

// DataPropertyAssertion says that Value is a value of Property for Subject.
type DataPropertyAssertion struct {
	Property DataProperty
	Subject  Individual
	Value    Literal
}

// NegativeDataPropertyAssertion says that Value is no value of Property for Subject.
type NegativeDataPropertyAssertion struct {
	Property DataProperty
	Subject  Individual
	Value    Literal
}

func (SubClassOf) isAxiom()                      {}
func (EquivalentClasses) isAxiom()               {}
func (DisjointClasses) isAxiom()                 {}
func (DisjointUnion) isAxiom()                   {}
func (SubObjectPropertyOf) isAxiom()             {}
func (SubPropertyChainOf) isAxiom()              {}
func (EquivalentObjectProperties) isAxiom()      {}
func (DisjointObjectProperties) isAxiom()        {}
func (ObjectPropertyDomain) isAxiom()            {}
func (ObjectPropertyRange) isAxiom()             {}
func (ObjectPropertyCharacteristic) isAxiom()    {}
func (SubDataPropertyOf) isAxiom()               {}
func (EquivalentDataProperties) isAxiom()        {}
func (DisjointDataProperties) isAxiom()          {}
func (DataPropertyDomain) isAxiom()              {}
func (DataPropertyRange) isAxiom()               {}
func (FunctionalDataProperty) isAxiom()          {}
func (DatatypeDefinition) isAxiom()              {}
func (HasKey) isAxiom()                          {}
func (SameIndividual) isAxiom()                  {}
func (DifferentIndividuals) isAxiom()            {}
func (ClassAssertion) isAxiom()                  {}
func (ObjectPropertyAssertion) isAxiom()         {}
func (NegativeObjectPropertyAssertion) isAxiom() {}
func (DataPropertyAssertion) isAxiom()           {}
func (NegativeDataPropertyAssertion) isAxiom()   {}
