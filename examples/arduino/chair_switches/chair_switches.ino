// Turns the lines of `intentd bridge serial` into the four switch closures of a power chair's 9-pin input.
// For an Uno. See docs/serial.md for the wiring, and check it against the chair's own manual.
//
// A line is "$+030,+000*" then two hex digits and a newline: linear and angular in per cent, and their CRC-8.
// Each good line is answered with "!ok", or with "!stop" for the stop button.
// Silence, a bad line, a hang or the stop button opens every switch. They stay open until a line says zero, so that a
// move that was broken off does not go on by itself.

#include <avr/wdt.h>
#include <util/crc16.h>

// HIGH closes a switch. Give each pin a pull-down resistor: during a reset nothing drives it.
const uint8_t PINS[] = {4, 5, 6, 7};  // Forward, back, left, right.
// Its relay is in series with all four, and closes only for a move: one stuck output cannot drive.
const uint8_t ENABLE_PIN = 8;
// A normally closed button to ground, so that a broken wire counts as a press. Without one, nothing moves.
const uint8_t STOP_PIN = 2;
const unsigned long SILENCE_MS = 250;
// The briefest press is told this often, since an answer can be lost.
const uint8_t STOP_ANSWERS = 10;

// 's' is a sign, 'd' a digit and 'x' a hex digit.
const char SHAPE[] = "$sddd,sddd*xx";
const uint8_t LENGTH = sizeof SHAPE - 1;

char line[LENGTH + 1];
uint8_t filled = 0;
bool mayMove = false;
unsigned long heardAt = 0;
uint8_t stopsToTell = 0;

void setSwitches(int linear, int angular) {
  const bool closed[] = {linear > 0, linear < 0, angular > 0, angular < 0};
  const bool moves = linear != 0 || angular != 0;
  // Opening comes first, so that opposite switches are never closed together.
  if (!moves) digitalWrite(ENABLE_PIN, LOW);
  for (uint8_t i = 0; i < 4; i++) {
    if (!closed[i]) digitalWrite(PINS[i], LOW);
  }
  for (uint8_t i = 0; i < 4; i++) {
    if (closed[i]) digitalWrite(PINS[i], HIGH);
  }
  if (moves) digitalWrite(ENABLE_PIN, HIGH);
}

void failSafe() {
  setSwitches(0, 0);
  mayMove = false;
}

bool fits(char shape, char c) {
  switch (shape) {
    case 's': return c == '+' || c == '-';
    case 'd': return isDigit(c);
    case 'x': return isHexadecimalDigit(c);
    default: return c == shape;
  }
}

void obeyLine() {
  uint8_t crc = 0;
  for (uint8_t i = 1; line[i] != '*'; i++) crc = _crc8_ccitt_update(crc, line[i]);
  const int linear = atoi(line + 1), angular = atoi(line + 6);
  if (crc != strtol(line + 11, NULL, 16) || abs(linear) > 100 || abs(angular) > 100) return failSafe();
  heardAt = millis();
  if (stopsToTell > 0) {
    stopsToTell--;
    Serial.write("!stop\n");
    return;
  }
  if (linear == 0 && angular == 0) mayMove = true;
  if (mayMove) setSwitches(linear, angular);
  Serial.write("!ok\n");
}

void take(char c) {
  if (filled < LENGTH && fits(SHAPE[filled], c)) {
    line[filled++] = c;
    return;
  }
  if (filled == LENGTH && c == '\n') {
    obeyLine();
  } else {
    failSafe();
  }
  filled = 0;
}

void setup() {
  failSafe();
  for (uint8_t pin : PINS) pinMode(pin, OUTPUT);
  pinMode(ENABLE_PIN, OUTPUT);
  pinMode(STOP_PIN, INPUT_PULLUP);
  Serial.begin(115200);
  // If this sketch hangs, the chip resets and lets go of the pins.
  wdt_enable(WDTO_120MS);
}

void loop() {
  wdt_reset();
  if (digitalRead(STOP_PIN) == HIGH) stopsToTell = STOP_ANSWERS;
  if (stopsToTell > 0 || millis() - heardAt > SILENCE_MS) failSafe();
  if (Serial.available()) take(Serial.read());
}
