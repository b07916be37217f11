package web

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Upload is a form's files, saved for the time of the request, and its other fields.
type Upload struct {
	// Files holds the paths for each of the fields log, route and train.
	Files  map[string][]string
	Fields url.Values
	folder string
}

// AsSent puts the files' own names in place of their paths in a message.
func (u Upload) AsSent(message string) string {
	return regexp.MustCompile(regexp.QuoteMeta(u.folder)+`[/\\]\d+[/\\]`).ReplaceAllString(message, "")
}

func (s *Server) upload(r *http.Request) (any, error) {
	const mostParts = 1000
	form, err := r.MultipartReader()
	if err != nil {
		return nil, BadRequest{errors.New("send a multipart form with the files log, route and train, as curl -F log=@FILE does")}
	}
	u := Upload{Files: map[string][]string{}, Fields: url.Values{}}
	if u.folder, err = os.MkdirTemp("", "drawbar-upload-"); err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(u.folder) }()
	for number := range mostParts {
		part, err := form.NextPart()
		if err == io.EOF { // a form that is cut short gives a wrapped one
			return s.Ingest(r.Context(), u)
		} else if err != nil {
			return nil, BadRequest{fmt.Errorf("the form cannot be read: %w", err)}
		}
		if err := u.take(part, number); err != nil {
			return nil, err
		}
	}
	return nil, BadRequest{fmt.Errorf("the form has %d parts or more, which is the limit", mostParts)}
}

func (u Upload) take(part *multipart.Part, number int) error {
	const longestField = 4096
	field := part.FormName()
	if field != "log" && field != "route" && field != "train" {
		value, err := io.ReadAll(io.LimitReader(part, longestField+1))
		if err != nil || len(value) > longestField {
			return BadRequest{cmp.Or(err, fmt.Errorf("the field %.100q is too long; only log, route and train are files", field))}
		}
		u.Fields.Add(field, string(value))
		return nil
	}
	name := part.FileName()
	if !filepath.IsLocal(name) || name == "." || len(name) > 200 || strings.ContainsAny(name, "/\\\x00") {
		name = field
	}
	path := filepath.Join(u.folder, strconv.Itoa(number), name)
	if err := os.Mkdir(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	u.Files[field] = append(u.Files[field], path)
	if _, err = io.Copy(file, part); err != nil && !errors.As(err, new(*os.PathError)) {
		err = BadRequest{fmt.Errorf("the form cannot be read: %w", err)}
	}
	return errors.Join(err, file.Close())
}
