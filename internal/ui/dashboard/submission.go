package dashboard

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"slices"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/myrmex-gtsp/myrmex/internal/files/jsonfile"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/internal/ui/request"
)

// The fields of a submission. All but the options stand for a file of the command.
const (
	instanceField, costsField, networkField, tourField = "instance", "costs", "network", "tour"
	optionsField                                       = "options"
)

var fileFields = map[string]string{
	instanceField: "The instance, in any format that myrmex solve reads",
	costsField:    "What --costs would name: a matrix or a list of pairs, joined to the instance's rows by id",
	networkField:  "What --network would name: links, along which a cost is the shortest way",
	tourField:     "What --initial-tour would name: an earlier result, or any other tour",
}

// maxOptions bounds the options' text, which takes many times its size once it is decoded.
const maxOptions = 64 << 10

// submission is the body of a request to solve.
type submission struct {
	files map[string]sentFile
	// options holds each flag's values as they would be typed.
	options     map[string][]string
	optionBytes int
}

// sentFile has a name only for messages, and for the instance's default name.
type sentFile struct {
	name    string
	content []byte
}

// readSubmission takes any body but a multipart form for JSON, since curl calls its data a form unless told otherwise.
func readSubmission(contentType string, body io.Reader) (s submission, err error) {
	s = submission{files: map[string]sentFile{}, options: map[string][]string{}}
	if mediaType, parameters, _ := mime.ParseMediaType(contentType); mediaType == "multipart/form-data" {
		err = s.readForm(multipart.NewReader(body, parameters["boundary"]))
	} else {
		err = s.readJSON(body)
	}
	if err == nil && s.files[instanceField].name == "" {
		err = fmt.Errorf("the body has no %q", instanceField)
	}
	return s, err
}

func (s *submission) addFile(field string, file sentFile) error {
	if fileFields[field] == "" {
		return fmt.Errorf("%.100q is no field: those are %s and %s", field, strings.Join(slices.Sorted(maps.Keys(fileFields)), ", "), optionsField)
	}
	if s.files[field].name != "" {
		return fmt.Errorf("%q is given twice", field)
	}
	s.files[field] = file
	return nil
}

func (s *submission) readForm(form *multipart.Reader) error {
	for {
		part, err := form.NextPart()
		if err == io.EOF { //nolint:errorlint // a form that is cut short gives an error that wraps it
			return nil
		} else if err != nil {
			return fmt.Errorf("the form cannot be read: %w", err)
		}
		content, err := io.ReadAll(part)
		switch field := part.FormName(); {
		case err != nil:
			return fmt.Errorf("the form cannot be read: %w", err)
		case field == optionsField:
			err = s.addOptions(content)
		case fileFields[field] != "" || part.FileName() != "":
			err = s.addFile(field, sentFile{cmp.Or(text.UTF8(part.FileName()), field), content})
		default:
			err = s.addOption(field, content)
		}
		if err != nil {
			return err
		}
	}
}

func (s *submission) readJSON(body io.Reader) error {
	fields, err := jsonfile.Fields(body)
	if err != nil {
		return fmt.Errorf(`the body must be a multipart form, or JSON such as {"instance": …, "options": {…}}: %w`, err)
	}
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		if field == optionsField {
			err = s.addOptions(fields[field])
		} else {
			err = s.addFile(field, sentFile{field, fields[field]})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *submission) countOptions(bytes int) error {
	s.optionBytes += bytes
	if s.optionBytes > maxOptions {
		return fmt.Errorf("the options are above the limit of %d KiB", maxOptions>>10)
	}
	return nil
}

func (s *submission) addOption(name string, value []byte) error {
	if err := s.countOptions(len(name+"=") + len(value)); err != nil {
		return err
	}
	s.options[name] = append(s.options[name], text.UTF8(string(value)))
	return nil
}

func (s *submission) addOptions(encoded []byte) error {
	if err := s.countOptions(len(encoded)); err != nil {
		return err
	}
	var options map[string]any
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.UseNumber() // a seed has 64 bits
	if decoder.Decode(&options) != nil {
		return errors.New(`"options" must be a JSON object`)
	}
	for name, value := range options {
		if value != nil {
			s.options[name] = append(s.options[name], typed(value)...)
		}
	}
	return nil
}

// typed returns a value of JSON as the values of a flag. An object gives one KEY=VALUE for each key.
func typed(value any) (words []string) {
	switch value := value.(type) {
	case nil:
		return nil
	case []any:
		for _, item := range value {
			words = append(words, typed(item)...)
		}
		return words
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			words = append(words, key+"="+strings.Join(typed(value[key]), ","))
		}
		return words
	case json.Number:
		if number, err := value.Float64(); err == nil && strings.ContainsAny(value.String(), ".eE") { // such as 100.0 or 1e-3
			return []string{strconv.FormatFloat(number, 'f', -1, 64)}
		}
	}
	return []string{fmt.Sprint(value)}
}

// digest is the same for a retry, whose form may have another boundary and its options another order.
func (s *submission) digest() string {
	sum := sha256.New()
	fmt.Fprintf(sum, "%q", s.options) // which sorts the keys
	for _, field := range slices.Sorted(maps.Keys(s.files)) {
		fmt.Fprintf(sum, "%s %x", field, sha256.Sum256(s.files[field].content))
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// describeSubmission documents the body, with the options that the command's flags define.
func describeSubmission(op *huma.Operation) {
	anyOf := func(description string, types ...string) *huma.Schema {
		schema := &huma.Schema{Description: description}
		for _, name := range types {
			schema.AnyOf = append(schema.AnyOf, &huma.Schema{Type: name})
			if name == huma.TypeArray {
				schema.AnyOf[len(schema.AnyOf)-1].Items = &huma.Schema{}
			}
		}
		if len(types) == 1 {
			schema.Type, schema.AnyOf = types[0], nil
		}
		return schema
	}
	object := func(required ...string) *huma.Schema {
		return &huma.Schema{Type: huma.TypeObject, Properties: map[string]*huma.Schema{}, Required: required, AdditionalProperties: false}
	}
	asJSON, asForm, options := object(instanceField), object(instanceField), object()
	for _, o := range request.Options() {
		options.Properties[o.Name] = anyOf(o.Usage, o.Types...)
	}
	maps.Copy(asForm.Properties, options.Properties)
	asJSON.Properties[optionsField] = options
	for field, description := range fileFields {
		asJSON.Properties[field] = anyOf(description+". JSON stands as it is, and any other file's text as a string", huma.TypeObject, huma.TypeArray, huma.TypeString)
		asForm.Properties[field] = &huma.Schema{Description: description + ". It may be gzipped", Type: huma.TypeString, Format: "binary"}
	}
	op.RequestBody = &huma.RequestBody{
		Description: fmt.Sprintf("At most %d MiB. The options are the flags of myrmex solve with _ for -, and errors may call them by those.", maxBody>>20),
		Required:    true,
		Content:     map[string]*huma.MediaType{"application/json": {Schema: asJSON}, "multipart/form-data": {Schema: asForm}},
	}
}
