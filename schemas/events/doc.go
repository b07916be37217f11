// Package events defines the events of the log, and converts them to and from the train model without loss.
// docs/contributor/events.md describes how they are stored.
//
// Start with events.proto, which declares [Event] and the facts that it can hold.
//
//	events.proto   the events
//	model.proto    the route and the consist that an event may carry
//	*.pb.go        generated from those two by go generate ./schemas
//	event.go       an event's kind and partition key, and the checks that it must pass
//	route.go       conversion of a route
//	consist*.go    conversion of a consist
package events
