package charset

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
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
	for name, text := range map[string]string{
		"cp932": "\x93\xec", "CP936": "\xc4\xcf", "cp949": "\xd1\xf5", "cp950": "\xab\x6e",
	} {
		if set, err := Named(name, nil); err != nil || string(set.Decode([]byte(text))) != "南" {
			t.Errorf("%s gives %q, error %v", name, set.Decode([]byte(text)), err)
		}
	}
	if _, err := Named("klingon", nil); err == nil {
		t.Error("an unknown encoding was taken")
	}
}

// Some short names, such as 高雄 in Big5, are as good in another code page. That is why a guess is warned of.
func TestOneNameIsEnoughToTellACodePage(t *testing.T) {
	for codePage, names := range map[string]string{
		"Shift_JIS":    "東京貨物ターミナル|新鶴見操車場|山田 太郎|札幌|大阪|名古屋|仙台|ひかり|吹田|表示（上り）",
		"EUC-KR":       "제천조차장|서울|부산|대전|김철수|의왕 화물역|동대구|광주송정|경부선 하행|오봉|쌍룡, 꽃뫼, 샛별, 뚝섬, 햇빛, 솔뫼, 깊은샘",
		"Big5":         "台北車站|七堵調車場|高雄火車站|台中|花蓮|陳大文|縱貫線|新竹貨運|基隆市|彰化",
		"GBK":          "北京|上海|郑州北编组站|广州|成都|大同|秦皇岛|哈尔滨|大秦线|兰州|包头|济南|昆明|合肥东站|长春|李建国",
		"Windows-1251": "Москва|БЕКАСОВО|Иванов И.И.|ВЛ10|«Южная»|Депо № 5",
		"Windows-1252": "Süd|ÄRZTEHÖHE|São João|20°C ±5°C|“A” and “B”|l’été – l’hiver|Châtelet–Les Halles",
	} {
		encoder, _ := htmlindex.Get(codePage)
		for name := range strings.SplitSeq(names, "|") {
			encoded, err := encoder.NewEncoder().Bytes([]byte("name: " + name + "\n"))
			if set := Detect(encoded); err != nil || set.Name != codePage || !set.Guessed {
				t.Errorf("%q in %s is taken as %s, error %v", name, codePage, set.Name, err)
			}
		}
	}
}

func TestMarkupMayDeclareItsEncoding(t *testing.T) {
	for text, want := range map[string]string{
		"<?xml version='1.0' encoding='ISO-8859-2'?><a>\xa3\xf3d\xbc</a>":            "Łódź",
		`<html><meta content="text/html; charset=windows-1250">` + "Plze\xf2</html>": "Plzeň",
		`<?xml version="1.0" encoding="UTF-8"?>` + "<a>S\xfcd</a>":                   "Süd",
	} {
		if got := string(Decode([]byte(text))); !strings.Contains(got, want) {
			t.Errorf("%q is read as %q", text, got)
		}
	}
}
