package replay

import "strings"

// restrictive reports whether a signal aspect, as a recorder writes it, tells the driver to slow down or stop.
func restrictive(aspect string) bool {
	if aspect == "" {
		return false
	}
	aspect = strings.ToLower(aspect)
	switch aspect {
	case "r", "y", "yy", "ry", "ж", "к", "кж":
		return true
	}
	for _, word := range []string{
		"red", "yellow", "amber", "caution", "approach", "restrict", "stop", "danger",
		"rot", "gelb", "rouge", "jaune", "rojo", "amar", "vermelho", "красн", "желт", "жёлт", "红", "黄",
	} {
		if strings.Contains(aspect, word) {
			return true
		}
	}
	return false
}
