package life

import "google.golang.org/protobuf/reflect/protoreflect"

// hasNewerFields reports whether a message holds anything that this version does not know.
func hasNewerFields(message protoreflect.Message) bool {
	found := len(message.GetUnknown()) > 0
	message.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		switch {
		case field.Message() == nil || field.IsMap():
		case field.IsList():
			for i := range value.List().Len() {
				found = found || hasNewerFields(value.List().Get(i).Message())
			}
		default:
			found = found || hasNewerFields(value.Message())
		}
		return !found
	})
	return found
}
