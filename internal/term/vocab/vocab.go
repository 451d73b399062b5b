// Package vocab names the IRIs of the XSD, RDF, RDFS and OWL vocabularies.
package vocab

// The namespaces.
const (
	XSD  = "http://www.w3.org/2001/XMLSchema#"
	RDF  = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS = "http://www.w3.org/2000/01/rdf-schema#"
	OWL  = "http://www.w3.org/2002/07/owl#"
)

// Prefixes maps the usual names of the namespaces to them. It must not be changed.
var Prefixes = map[string]string{"xsd": XSD, "rdf": RDF, "rdfs": RDFS, "owl": OWL}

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
	RDFType          = RDF + "type"
	RDFReifies       = RDF + "reifies"
	RDFDirLangString = RDF + "dirLangString"
	RDFFirst         = RDF + "first"
	RDFRest          = RDF + "rest"
	RDFNil           = RDF + "nil"
	RDFLangString    = RDF + "langString"
	RDFXMLLiteral    = RDF + "XMLLiteral"
	RDFJSON          = RDF + "JSON"
	RDFStatement     = RDF + "Statement"
	RDFSubject       = RDF + "subject"
	RDFPredicate     = RDF + "predicate"
	RDFObject        = RDF + "object"
)

// The RDFS vocabulary.
const (
	RDFSSubClassOf = RDFS + "subClassOf"
	RDFSDomain     = RDFS + "domain"
	RDFSRange      = RDFS + "range"
	RDFSLabel      = RDFS + "label"
)
