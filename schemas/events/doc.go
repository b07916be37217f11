// Package events defines the events of the event log, which holds every fact that drawbar stores about trips. It
// converts their contents to and from the types of the package train. docs/contributor/events.md describes how they are
// stored.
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
