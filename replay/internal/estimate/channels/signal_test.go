package channels

import (
	"strings"
	"testing"
)

func TestSignalAspectsAreReadByWholeWords(t *testing.T) {
	restricting := `Red|RED|red.|R|y|YY| R/Y |Yellow|double yellow|DoubleYellow|FLASHINGYELLOW|flashing_amber|Yellow2|Caution|
		Approach|Approach Medium|ADVAPPROACH|Restricting|Restricted Proceed|Restr.|Stop|Stop and Proceed|Danger|Red over Green|
		No. 3 red|do not pass red|not clear|do not proceed|not red, yellow|green or not, red|speed restriction|
		Rot|rotes Licht|Gelbgrün|Halt|nicht grün|Rouge|feu jaune clignotant|Arrêt|Rojo|luz roja|Amarillo|Ámbar Rojo|
		Vermelho|amarelo|parado no vermelho|Ж|К|КЖ|К-Ж|Красный|жёлтый|желтый мигающий|красно-жёлтый|красножелтый|не зелёный|
		красн.|红|红灯|双黄灯|绿黄|紅燈`
	permitting := `|G|Green|Clear|Cleared|CLEARED|Proceed|unrestricted|Unrestricted|UnRestricted|not restricting|non-restrictive|
		no restriction|No speed restriction|not at danger|no longer restricted|restriction lifted|end of restriction|nonstop|non-stop|
		Covered|Ignored|Expired|Powered|Restored|Protected|Rotation|Chamber|Christopher|Samara|Tamar|
		Grün|nicht rot|kein Halt|Frei|Vert|pas de restriction|sans arrêt|Verde|verde y blanco|no rojo|sin parada|não vermelho|
		З|Зелёный|не красный|прекрасный|путь к станции|绿灯|非红灯|不是红灯|0|-|` + strings.Repeat("rote", 1e4) + "x"
	for want, aspects := range map[bool]string{true: restricting, false: permitting} {
		for aspect := range strings.SplitSeq(aspects, "|") {
			if restrictive(aspect) != want {
				t.Errorf("%.40q: restrictive is %v", aspect, !want)
			}
		}
	}
}
