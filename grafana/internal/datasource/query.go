package datasource

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/grafana/grafana-plugin-sdk-go/backend"
	"github.com/grafana/grafana-plugin-sdk-go/backend/log"
	"github.com/grafana/grafana-plugin-sdk-go/data"

	"github.com/drawbar-rail/drawbar/analytics"
)

// QueryData answers each query by itself, so that one mistake spoils no other.
func (s *source) QueryData(ctx context.Context, queries *backend.QueryDataRequest) (*backend.QueryDataResponse, error) {
	response := backend.NewQueryDataResponse()
	for _, query := range queries.Queries {
		frame, err := s.answer(ctx, query)
		switch {
		case err == nil:
			response.Responses[query.RefID] = backend.DataResponse{Frames: data.Frames{frame}}
		case errors.Is(err, errPanic):
			response.Responses[query.RefID] = backend.ErrDataResponseWithSource(backend.StatusInternal, backend.ErrorSourcePlugin, err.Error())
		case errors.As(err, new(mistake)), errors.Is(err, analytics.ErrBadQuery), errors.Is(err, analytics.ErrNoTrip):
			response.Responses[query.RefID] = backend.ErrDataResponseWithSource(backend.StatusBadRequest, backend.ErrorSourceDownstream, err.Error())
		default:
			response.Responses[query.RefID] = backend.ErrDataResponseWithSource(backend.StatusBadGateway, backend.ErrorSourceDownstream, explain(err).Error())
		}
	}
	return response, nil
}

var errPanic = errors.New("the plugin has failed on this query; Grafana's log says where")

func (s *source) answer(ctx context.Context, query backend.DataQuery) (frame *data.Frame, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			log.DefaultLogger.Error("a query panicked", "cause", fmt.Sprint(cause), "stack", string(debug.Stack()))
			err = errPanic
		}
	}()
	r, err := parse(query)
	if err != nil {
		return nil, err
	}
	if r.store, err = s.open(ctx); err != nil {
		return nil, err
	}
	return r.kind.answer(ctx, r)
}
