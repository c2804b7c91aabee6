# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The high half of a level's product with `gain` gives eighths of an 8-bit code; that of twice the
# level gives quarters of a 10-bit one. `offset` is in those parts, and includes the half code that
# rounds. The codes that BT.656 reserves are avoided.

.function cvbs_orc_pack_10
.dest 2 codes uint16_t
.source 2 levels int16_t
.param 2 gain
.param 2 offset
.temp 2 t
addssw t, levels, levels
mulhsw t, t, gain
addssw t, t, offset
shrsw t, t, 2
maxsw t, t, 4
minsw codes, t, 1019

.function cvbs_orc_pack_8
.dest 1 codes uint8_t
.source 2 levels int16_t
.param 2 gain
.param 2 offset
.temp 2 t
mulhsw t, levels, gain
addssw t, t, offset
shrsw t, t, 3
maxsw t, t, 1
minsw t, t, 254
convsuswb codes, t

# Two pixels at a time. `uv_gains` has U's gain in its low half.
.function cvbs_orc_pack_uyvy
.dest 4 pairs uint8_t
.source 4 y int16_t
.source 2 u int16_t
.source 2 v int16_t
.param 2 y_gain
.param 2 y_offset
.param 4 uv_gains
.param 2 uv_offset
.temp 4 t
.temp 4 gains
.temp 2 luma
.temp 2 chroma
loadpl gains, uv_gains
x2 mulhsw t, y, y_gain
x2 addssw t, t, y_offset
x2 shrsw t, t, 3
x2 convsuswb luma, t
mergewl t, u, v
x2 mulhsw t, t, gains
x2 addssw t, t, uv_offset
x2 shrsw t, t, 3
x2 convsuswb chroma, t
x2 mergebw t, chroma, luma
x4 maxub t, t, 1
x4 minub pairs, t, 254

.function cvbs_orc_pack_yuy2
.dest 4 pairs uint8_t
.source 4 y int16_t
.source 2 u int16_t
.source 2 v int16_t
.param 2 y_gain
.param 2 y_offset
.param 4 uv_gains
.param 2 uv_offset
.temp 4 t
.temp 4 gains
.temp 2 luma
.temp 2 chroma
loadpl gains, uv_gains
x2 mulhsw t, y, y_gain
x2 addssw t, t, y_offset
x2 shrsw t, t, 3
x2 convsuswb luma, t
mergewl t, u, v
x2 mulhsw t, t, gains
x2 addssw t, t, uv_offset
x2 shrsw t, t, 3
x2 convsuswb chroma, t
x2 mergebw t, luma, chroma
x4 maxub t, t, 1
x4 minub pairs, t, 254

# Adds `amount` / 2^15 of the detail that lies outside `low` to `high`.
.function cvbs_orc_sharpen
.dest 2 out int16_t
.source 2 in int16_t
.source 2 smooth int16_t
.param 2 low
.param 2 high
.param 2 amount
.temp 2 detail
.temp 2 cored
subssw detail, in, smooth
maxsw cored, detail, low
minsw cored, cored, high
subssw detail, detail, cored
addssw detail, detail, detail
mulhsw detail, detail, amount
addssw out, in, detail
