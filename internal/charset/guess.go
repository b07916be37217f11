package charset

// This file guesses the code page of a text that is not Unicode. A code page is one of the older encodings, each of
// which serves one group of languages. The thresholds here are rules of thumb.

import (
	"slices"
	"sync"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	hangul "golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

var (
	western    = Charset{Name: "Windows-1252", Guessed: true, encoding: charmap.Windows1252}
	cyrillic   = Charset{Name: "Windows-1251", Guessed: true, encoding: charmap.Windows1251}
	dosWestern = Charset{Name: "IBM850", Guessed: true, encoding: charmap.CodePage850}
	gbk        = Charset{Name: "GBK", Guessed: true, encoding: simplifiedchinese.GB18030}
	big5       = Charset{Name: "Big5", Guessed: true, encoding: traditionalchinese.Big5}
	shiftJIS   = Charset{Name: "Shift_JIS", Guessed: true, encoding: japanese.ShiftJIS}
	korean     = Charset{Name: "EUC-KR", Guessed: true, encoding: hangul.EUCKR}
)

// CodePages lists the code pages that a caller may try in turn, if a text makes no sense in the guessed one.
func CodePages() []Charset {
	return []Charset{
		western, cyrillic, gbk,
		{Name: "KOI8-R", Guessed: true, encoding: charmap.KOI8R},
		{Name: "IBM866", Guessed: true, encoding: charmap.CodePage866},
		dosWestern,
		{Name: "Macintosh", Guessed: true, encoding: charmap.Macintosh},
		big5, shiftJIS, korean,
	}
}

// guess picks the Windows code page that best fits the start of a text.
// It may be wrong if only one or two characters are beyond ASCII, as in a short name, since those may fit several.
func guess(head []byte) Charset {
	// A text is taken to be in a code page only if it has at least this many of that page's usual
	// characters for each unusual one.
	const (
		shiftJISOdds = 2
		koreanOdds   = 3
		big5Odds     = 4
	)
	if countPairs(head, isShiftJIS).formWords(shiftJISOdds) {
		return shiftJIS
	}
	if countPairs(head, isKorean).formWords(koreanOdds) || onlyHangul(head) {
		return korean
	}
	// Most of Big5 is also valid GBK. So a text counts as Big5 only if a fifth of its characters are rare in GBK.
	inBig5 := countPairs(head, isBig5)
	if inBig5.formWords(big5Odds) && 5*countPairs(head, isOnlyBig5).usual >= inBig5.usual {
		return big5
	}
	return byRuns(head)
}

// pairCounts counts a text's characters beyond ASCII, on the assumption that each has two bytes.
type pairCounts struct {
	usual    int // characters that are usual in the code page being tried
	adjacent int // usual characters that directly follow another usual one
	other    int
}

func countPairs(head []byte, isUsual func(lead, trail byte) bool) (counts pairCounts) {
	lastUsualEnd := -1
	for i := 0; i+1 < len(head); i++ {
		if head[i] < 0x80 {
			continue
		}
		if isUsual(head[i], head[i+1]) {
			counts.usual++
			if i == lastUsualEnd {
				counts.adjacent++
			}
			lastUsualEnd = i + 2
		} else {
			counts.other++
		}
		i++ // past the second byte
	}
	return counts
}

// formWords reports whether the usual characters are at least odds times as many as the others,
// and at least a quarter of the usual ones directly follow another.
// Accents among Latin letters may look like such characters, but they are seldom adjacent.
func (c pairCounts) formWords(odds int) bool {
	return c.adjacent > 0 && 4*c.adjacent >= c.usual && c.usual >= odds*c.other
}

// isShiftJIS accepts punctuation, kana, and the kanji of the first level.
func isShiftJIS(lead, trail byte) bool {
	return (lead >= 0x81 && lead <= 0x83 || lead >= 0x88 && lead <= 0x98) && trail >= 0x40
}

// isBig5 accepts punctuation, and the frequent characters.
func isBig5(lead, trail byte) bool {
	return (lead == 0xa1 || lead >= 0xa4 && lead <= 0xc6) && (trail >= 0x40 && trail < 0x7f || trail > 0xa0)
}

// isOnlyBig5 accepts the frequent characters of Big5 whose bytes are rare in GBK.
func isOnlyBig5(lead, trail byte) bool {
	return isBig5(lead, trail) && (trail < 0x7f || lead >= 0xa4 && lead < 0xb0)
}

// isKorean accepts only the syllables of everyday words and of names. Each of EUC-KR's 2,350 syllables has the same
// bytes as a frequent character of GBK, so accepting them all would not tell Korean from Chinese.
func isKorean(lead, trail byte) bool { return usualSyllables()[[2]byte{lead, trail}] }

// onlyHangul reports whether a text has many different Korean syllables, and nothing else beyond ASCII.
// Chinese would hardly pass, since 4 in 10 of its characters lie outside the syllables' bytes.
func onlyHangul(head []byte) bool {
	const fewestDifferent = 12
	seen := map[[2]byte]bool{}
	counts := countPairs(head, func(lead, trail byte) bool {
		seen[[2]byte{lead, trail}] = true
		return lead >= 0xb0 && lead <= 0xc8 && trail > 0xa0 // the syllables of EUC-KR
	})
	return counts.other == 0 && len(seen) >= fewestDifferent
}

// usualSyllables has the bytes, in EUC-KR, of the syllables that isKorean takes.
var usualSyllables = sync.OnceValue(func() map[[2]byte]bool {
	const syllables = "가각간갈감갑강개객거건검게결경계고곡곤골공과곽관광괴교구국군궁권귀규그근글금급기길김나낙남내너널네년노논농높는능니님다단" +
		"달담답당대덕데도독돌동두둔뒤드들등디라락란람랑래략량러럭레려력련렬령례로록론롱료룡루류륙률르른를름릉리린림립마막만말망매" +
		"머면명모목몽묘무묵문물미민밀및바박반발밤방배백번범법변별병보복본봉부북분불비빈빙사산삼상새색생서석선설섭성세센소속손솔송" +
		"수숙순술스습승시식신실심십아악안알암압앙앞애야약양어억언엄업없에여역연열염엽영예오옥온올옹와완왕외요용우욱운울웅원월위유" +
		"육윤율으은을음읍응의이익인일임입있자작잔장재저적전절점접정제조족존종좌주죽준중즉증지직진질집짜차착찬창채책처천철첨청체초" +
		"촌총최추축춘출충취측치친칠침카코크키타탁탄탑태택터테토통퇴트특파판팔패편평포폭표풍프피필하학한할함합항해행향허헌험혁현협" +
		"형혜호혼홍화확환활황회횡효후훈휴흥희히"
	encoded, _ := korean.encoding.NewEncoder().Bytes([]byte(syllables)) // EUC-KR has every one of them
	usual := map[[2]byte]bool{}
	for pair := range slices.Chunk(encoded, 2) {
		usual[[2]byte(pair)] = true
	}
	return usual
})

// byRuns tells three code pages apart by the runs of bytes above 127. Western accents stand alone inside Latin words.
// Cyrillic words are whole runs of bytes from 0xC0 up. Chinese characters are pairs, so their runs have even lengths,
// and about a third of their bytes are below 0xC0.
func byRuns(head []byte) Charset {
	runs := countRuns(head)
	fewOddRuns := 10*runs.oddLength <= runs.all       // at most a tenth
	manyLowBytes := 8*runs.bytesBelowC0 >= runs.bytes // at least an eighth
	longRuns := runs.bytes >= 2*runs.all              // two bytes or more, on average
	switch {
	case fewOddRuns && manyLowBytes && 2*runs.likeAccents <= runs.all: // at most half look like accents
		return gbk
	case longRuns && 4*runs.likeAccents <= 3*runs.all: // at most three quarters do
		return cyrillic
	}
	return western
}

// runCounts describes a text's runs of bytes above 127.
type runCounts struct {
	all         int
	oddLength   int // leaving out a run that the end of the text may have cut off
	likeAccents int // runs of one byte, or of two between Latin letters
	// The bytes in all the runs, and those of them below 0xC0.
	bytes, bytesBelowC0 int
}

func countRuns(head []byte) (runs runCounts) {
	const lowerCase = 0x20 // the bit that makes an ASCII letter lower case
	isLatin := func(i int) bool {
		return i >= 0 && i < len(head) && head[i]|lowerCase >= 'a' && head[i]|lowerCase <= 'z'
	}
	for first, end := 0, 0; first < len(head); first = end + 1 {
		for end = first; end < len(head) && head[end] >= 0x80; end++ {
			if head[end] < 0xc0 {
				runs.bytesBelowC0++
			}
		}
		length := end - first
		if length == 0 {
			continue
		}
		runs.all++
		runs.bytes += length
		if length == 1 || length == 2 && isLatin(first-1) && isLatin(end) {
			runs.likeAccents++
		}
		if length%2 == 1 && end < len(head) {
			runs.oddLength++
		}
	}
	return runs
}
