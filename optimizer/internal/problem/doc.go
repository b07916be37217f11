// Package problem states what the optimizer is asked, and why a request can fail. Start with [Request].
//
//   - request.go: the request, and the limits on its size.
//   - caution.go: gentler driving that a request may ask for over a stretch.
//   - errors.go: the errors that callers can tell apart.
package problem
