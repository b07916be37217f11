package charset

import (
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecode(t *testing.T) {
	for text, e := range map[string]encoding.Encoding{
		"name: Süd\n":                     unicode.UTF8BOM,
		"name: Юг\n":                      unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"name: 南\n":                       utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"name: no mark\n":                 unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"name: Estação São João, Größe\n": charmap.Windows1252,
		"name: Москва Сортировочная\n": charmap.Windows1251,
		"name: 北京南站至上海虹桥\n":            simplifiedchinese.GBK,
	} {
		encoded, err := e.NewEncoder().Bytes([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if got := Decode(encoded); string(got) != text {
			t.Errorf("%q comes back as %q", text, got)
		}
	}
}

func TestNamed(t *testing.T) {
	if set, err := Named("koi8-r", []byte("\xef\xbb\xbfkm")); err != nil || set.Name != "UTF-8" {
		t.Errorf("a byte-order mark gives %q, error %v", set.Name, err)
	}
	if _, err := Named("klingon", nil); err == nil {
		t.Error("an unknown encoding was taken")
	}
}
