// Package vocab names the IRIs of the XSD, RDF, RDFS and OWL vocabularies.
package vocab

// The namespaces.
const (
	XSD  = "http://www.w3.org/2001/XMLSchema#"
	RDF  = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS = "http://www.w3.org/2000/01/rdf-schema#"
	OWL  = "http://www.w3.org/2002/07/owl#"
)

// XSD datatypes.
const (
	XSDString             = XSD + "string"
	XSDBoolean            = XSD + "boolean"
	XSDDecimal            = XSD + "decimal"
	XSDInteger            = XSD + "integer"
	XSDFloat              = XSD + "float"
	XSDDouble             = XSD + "double"
	XSDLong               = XSD + "long"
	XSDInt                = XSD + "int"
	XSDShort              = XSD + "short"
	XSDByte               = XSD + "byte"
	XSDNonNegativeInteger = XSD + "nonNegativeInteger"
	XSDPositiveInteger    = XSD + "positiveInteger"
	XSDNonPositiveInteger = XSD + "nonPositiveInteger"
	XSDNegativeInteger    = XSD + "negativeInteger"
	XSDUnsignedLong       = XSD + "unsignedLong"
	XSDUnsignedInt        = XSD + "unsignedInt"
	XSDUnsignedShort      = XSD + "unsignedShort"
	XSDUnsignedByte       = XSD + "unsignedByte"
	XSDDateTime           = XSD + "dateTime"
	XSDDateTimeStamp      = XSD + "dateTimeStamp"
	XSDDate               = XSD + "date"
	XSDTime               = XSD + "time"
	XSDDuration           = XSD + "duration"
	XSDDayTimeDuration    = XSD + "dayTimeDuration"
	XSDYearMonthDuration  = XSD + "yearMonthDuration"
	XSDAnyURI             = XSD + "anyURI"
)

// The RDF vocabulary.
const (
	RDFType       = RDF + "type"
	RDFFirst      = RDF + "first"
	RDFRest       = RDF + "rest"
	RDFNil        = RDF + "nil"
	RDFLangString = RDF + "langString"
	RDFXMLLiteral = RDF + "XMLLiteral"
	RDFJSON       = RDF + "JSON"
	RDFProperty   = RDF + "Property"
	RDFList       = RDF + "List"
	RDFStatement  = RDF + "Statement"
	RDFSubject    = RDF + "subject"
	RDFPredicate  = RDF + "predicate"
	RDFObject     = RDF + "object"
	RDFValue      = RDF + "value"
)

// The RDFS vocabulary.
const (
	RDFSResource      = RDFS + "Resource"
	RDFSClass         = RDFS + "Class"
	RDFSLiteral       = RDFS + "Literal"
	RDFSDatatype      = RDFS + "Datatype"
	RDFSSubClassOf    = RDFS + "subClassOf"
	RDFSSubPropertyOf = RDFS + "subPropertyOf"
	RDFSDomain        = RDFS + "domain"
	RDFSRange         = RDFS + "range"
	RDFSMember        = RDFS + "member"
	RDFSLabel         = RDFS + "label"
	RDFSComment       = RDFS + "comment"
)
