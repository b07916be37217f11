package charset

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

// CodePages lists those to try where a guess makes no sense of a text.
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

// guess tells the code pages of Windows apart. A name of one or two characters may fit several.
func guess(head []byte) Charset {
	switch {
	case pairsIn(head, isShiftJIS).makeWords(2):
		return shiftJIS
	case pairsIn(head, isKorean).makeWords(3) || onlyHangul(head):
		return korean
	}
	// Most of Big5 is also GBK, so it must show characters that are next to unknown there.
	if all := pairsIn(head, isBig5); all.makeWords(4) && 5*pairsIn(head, isOnlyBig5).usual >= all.usual {
		return big5
	}
	return byRuns(head)
}

// pairs counts the characters of two bytes in a text: those that are usual in some code page, those of them that follow another, and the rest.
type pairs struct{ usual, joined, other int }

func pairsIn(head []byte, isUsual func(lead, trail byte) bool) (p pairs) {
	end := -1 // of the last usual one
	for i := 0; i+1 < len(head); i++ {
		if head[i] < 0x80 {
			continue
		}
		if isUsual(head[i], head[i+1]) {
			if p.usual++; i == end {
				p.joined++
			}
			end = i + 2
		} else {
			p.other++
		}
		i++
	}
	return p
}

// makeWords asks for so many usual characters to each other one, and that they stand together, as accents among Latin letters do not.
func (p pairs) makeWords(odds int) bool {
	return p.joined > 0 && 4*p.joined >= p.usual && p.usual >= odds*p.other
}

// isShiftJIS takes punctuation, kana, and the kanji of the first level.
func isShiftJIS(lead, trail byte) bool {
	return (lead >= 0x81 && lead <= 0x83 || lead >= 0x88 && lead <= 0x98) && trail >= 0x40
}

// isBig5 takes punctuation, and the frequent characters.
func isBig5(lead, trail byte) bool {
	return (lead == 0xa1 || lead >= 0xa4 && lead <= 0xc6) && (trail >= 0x40 && trail < 0x7f || trail > 0xa0)
}

func isOnlyBig5(lead, trail byte) bool {
	return isBig5(lead, trail) && (trail < 0x7f || lead >= 0xa4 && lead < 0xb0)
}

// isKorean goes by the syllables of everyday words and of names, since all 2,350 lie where GBK has frequent characters.
func isKorean(lead, trail byte) bool { return usualSyllables()[[2]byte{lead, trail}] }

// onlyHangul asks for so many different syllables, and nothing else, as Chinese would hardly pass for: it has 4 in 10 characters beyond them.
func onlyHangul(head []byte) bool {
	const convincing = 12
	seen := map[[2]byte]bool{}
	return pairsIn(head, func(lead, trail byte) bool {
		seen[[2]byte{lead, trail}] = true
		return lead >= 0xb0 && lead <= 0xc8 && trail > 0xa0
	}).other == 0 && len(seen) >= convincing
}

var usualSyllables = sync.OnceValue(func() map[[2]byte]bool {
	const syllables = "가각간갈감갑강개객거건검게결경계고곡곤골공과곽관광괴교구국군궁권귀규그근글금급기길김나낙남내너널네년노논농높는능니님다단" +
		"달담답당대덕데도독돌동두둔뒤드들등디라락란람랑래략량러럭레려력련렬령례로록론롱료룡루류륙률르른를름릉리린림립마막만말망매" +
		"머면명모목몽묘무묵문물미민밀및바박반발밤방배백번범법변별병보복본봉부북분불비빈빙사산삼상새색생서석선설섭성세센소속손솔송" +
		"수숙순술스습승시식신실심십아악안알암압앙앞애야약양어억언엄업없에여역연열염엽영예오옥온올옹와완왕외요용우욱운울웅원월위유" +
		"육윤율으은을음읍응의이익인일임입있자작잔장재저적전절점접정제조족존종좌주죽준중즉증지직진질집짜차착찬창채책처천철첨청체초" +
		"촌총최추축춘출충취측치친칠침카코크키타탁탄탑태택터테토통퇴트특파판팔패편평포폭표풍프피필하학한할함합항해행향허헌험혁현협" +
		"형혜호혼홍화확환활황회횡효후훈휴흥희히"
	encoded, _ := korean.encoding.NewEncoder().Bytes([]byte(syllables)) // it has them all
	usual := map[[2]byte]bool{}
	for pair := range slices.Chunk(encoded, 2) {
		usual[[2]byte(pair)] = true
	}
	return usual
})

// byRuns tells three code pages apart. Western accents stand alone inside Latin words. Cyrillic words are whole runs
// of bytes from 0xC0 up. Chinese characters are pairs, and about a third of their bytes are below 0xC0.
func byRuns(head []byte) Charset {
	latin := func(i int) bool { return i >= 0 && i < len(head) && head[i]|0x20 >= 'a' && head[i]|0x20 <= 'z' }
	var high, low, runs, accents, odd int
	for first, end := 0, 0; first < len(head); first = end + 1 {
		for end = first; end < len(head) && head[end] >= 0x80; end++ {
			if head[end] < 0xc0 {
				low++
			}
		}
		length := end - first
		if length == 0 {
			continue
		}
		high, runs = high+length, runs+1
		if length == 1 || length == 2 && latin(first-1) && latin(end) {
			accents++
		}
		if length%2 == 1 && end < len(head) {
			odd++
		}
	}
	switch {
	case odd*10 <= runs && low*8 >= high && accents*2 <= runs:
		return gbk
	case high >= 2*runs && accents*4 <= 3*runs:
		return cyrillic
	}
	return western
}
