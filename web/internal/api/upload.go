package api

import (
	"cmp"
	"context"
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

	"github.com/drawbar-rail/drawbar/ingest/eventlog"
	"github.com/drawbar-rail/drawbar/internal/inputs"
	"github.com/drawbar-rail/drawbar/internal/option"
	"github.com/drawbar-rail/drawbar/web/internal/reply"
)

// upload is a form's files, saved for the time of the request, and its other fields.
type upload struct {
	// files holds the paths for each of the fields log, route and train.
	files  map[string][]string
	fields url.Values
	folder string
}

// asSent puts the files' own names in place of their paths in a message.
func (u upload) asSent(message string) string {
	return regexp.MustCompile(regexp.QuoteMeta(u.folder)+`[/\\]\d+[/\\]`).ReplaceAllString(message, "")
}

// Upload takes whole trip logs, with their route and train, as a multipart form.
func (a *API) Upload(r *http.Request) (any, error) {
	const mostParts = 1000
	form, err := r.MultipartReader()
	if err != nil {
		return nil, reply.BadRequest(errors.New("send a multipart form with the files log, route and train, as curl -F log=@FILE does"))
	}
	u := upload{files: map[string][]string{}, fields: url.Values{}}
	if u.folder, err = os.MkdirTemp("", "drawbar-upload-"); err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(u.folder) }()
	for number := range mostParts {
		part, err := form.NextPart()
		if err == io.EOF { // a form that is cut short gives a wrapped one
			return a.ingest(r.Context(), u)
		} else if err != nil {
			return nil, reply.BadRequest(fmt.Errorf("the form cannot be read: %w", err))
		}
		if err := u.take(part, number); err != nil {
			return nil, err
		}
	}
	return nil, reply.BadRequest(fmt.Errorf("the form has %d parts or more, which is the limit", mostParts))
}

func (u upload) take(part *multipart.Part, number int) error {
	const longestField = 4096
	field := part.FormName()
	if field != "log" && field != "route" && field != "train" {
		value, err := io.ReadAll(io.LimitReader(part, longestField+1))
		if err != nil || len(value) > longestField {
			return reply.BadRequest(cmp.Or(err, fmt.Errorf("the field %.100q is too long; only log, route and train are files", field)))
		}
		u.fields.Add(field, string(value))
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
	u.files[field] = append(u.files[field], path)
	if _, err = io.Copy(file, part); err != nil && !errors.As(err, new(*os.PathError)) {
		err = reply.BadRequest(fmt.Errorf("the form cannot be read: %w", err))
	}
	return errors.Join(err, file.Close())
}

// ingest appends the trips of an upload as the ingest command would, and answers as that does.
func (a *API) ingest(ctx context.Context, u upload) (*inputs.Ingestion, error) {
	refused := func(why string) (*inputs.Ingestion, error) { return nil, reply.BadRequest(errors.New(u.asSent(why))) }
	if len(u.files["log"]) == 0 || len(u.files["train"]) > 1 {
		return refused("send the field log, and at most one train")
	}
	n := &inputs.Ingestion{}
	if err := n.LoadForm(u.fields, u.files["route"], cmp.Or(u.files["train"]...)); err != nil {
		return refused(err.Error())
	}
	switch err := n.Append(ctx, u.files["log"], func() (eventlog.Appender, error) { return a.Log, nil }); {
	case option.IsUsage(err):
		return refused(err.Error())
	case err != nil:
		return nil, err
	case len(n.Stored) == 0:
		return refused(strings.Join(n.Refused, "\n"))
	}
	for i := range n.Stored {
		n.Stored[i].File = u.asSent(n.Stored[i].File)
	}
	for i := range n.Refused {
		n.Refused[i] = u.asSent(n.Refused[i])
	}
	return n, nil
}
