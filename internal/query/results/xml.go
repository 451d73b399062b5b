package results

import (
	"encoding/xml"
	"io"
)

type xmlDocument struct {
	XMLName   xml.Name `xml:"sparql"`
	Variables []struct {
		Name string `xml:"name,attr"`
	} `xml:"head>variable"`
	Boolean *bool `xml:"boolean"`
	Results *struct {
		Rows []struct {
			Bindings []xmlBinding `xml:"binding"`
		} `xml:"result"`
	} `xml:"results"`
}

type xmlBinding struct {
	Name string `xml:"name,attr"`
	Term struct {
		XMLName  xml.Name
		Value    string `xml:",chardata"`
		Language string `xml:"lang,attr"`
		Datatype string `xml:"datatype,attr"`
	} `xml:",any"`
}

// ReadXML reads the SPARQL Query Results XML Format.
func ReadXML(r io.Reader) (*Set, error) {
	set, err := readXML(r)
	return named("XML", set, err)
}

func readXML(r io.Reader) (*Set, error) {
	var doc xmlDocument
	switch err := xml.NewDecoder(r).Decode(&doc); {
	case err != nil:
		return nil, err
	case doc.Boolean != nil:
		return &Set{IsBoolean: true, Boolean: *doc.Boolean}, nil
	case doc.Results == nil:
		return nil, errNoResult
	}
	var vars []string
	for _, v := range doc.Variables {
		vars = append(vars, v.Name)
	}
	b, err := newBuilder(vars, len(doc.Results.Rows))
	if err != nil {
		return nil, err
	}
	for _, row := range doc.Results.Rows {
		b.addRow()
		for _, binding := range row.Bindings {
			t := binding.Term
			if err := b.bind(binding.Name, t.XMLName.Local, t.Value, t.Language, t.Datatype); err != nil {
				return nil, err
			}
		}
	}
	return &b.set, nil
}
