// An Uno under simavr: `board FIRMWARE.elf < SCRIPT`.
//
// Each line of the script is "MILLISECONDS HEX": bytes for the serial port, or "hang" to trap the processor in a
// loop, or "press" or "release" for the stop button on pin 2, or "end". It prints "MILLISECONDS BITS" whenever the pins
// that are driven high among 4 to 8 change, and "MILLISECONDS says BYTE" for each byte that the sketch sends.

#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <string.h>

enum { HERTZ = 16000000, SPARE_FLASH = 0x7000, STOP_PIN = 2 };
// Registers of the ATmega328P.
enum { DDRB = 0x24, PORTB = 0x25, DDRD = 0x2a, PORTD = 0x2b };

static avr_t *avr;

static double milliseconds_now(void) { return avr->cycle * 1000.0 / HERTZ; }

static void note_byte(avr_irq_t *irq, uint32_t byte, void *unused) { printf("%.2f says %u\n", milliseconds_now(), byte); }

// A closed button holds the pin low. An open one leaves it to the pull-up, if the sketch has switched that on.
static void set_button(int is_pressed) {
  avr_ioport_external_t wiring = {.name = 'D', .mask = is_pressed ? 0 : 1 << STOP_PIN, .value = 0};
  avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('D'), &wiring);
  int is_pulled_up = avr->data[PORTD] >> STOP_PIN & 1;
  avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('D'), STOP_PIN), is_pressed && is_pulled_up);
}

static void run_until(double milliseconds) {
  static unsigned closed;
  while (avr->cycle < milliseconds * (HERTZ / 1000)) {
    avr_run(avr);
    unsigned now = (avr->data[PORTD] & avr->data[DDRD]) >> 4 | (avr->data[PORTB] & avr->data[DDRB] & 1) << 4;
    if (now != closed) printf("%.2f %u\n", milliseconds_now(), closed = now);
  }
}

int main(int count, char **words) {
  static elf_firmware_t firmware;
  if (count != 2 || elf_read_firmware(words[1], &firmware)) return 1;
  avr = avr_make_mcu_by_name("atmega328p");
  avr_init(avr);
  firmware.frequency = HERTZ;
  avr_load_firmware(avr, &firmware);
  uint32_t no_flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  avr_irq_t *port = avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), note_byte, NULL);
  set_button(0);

  double at;
  char text[129];
  while (scanf("%lf %128s", &at, text) == 2) {
    run_until(at);
    if (!strcmp(text, "end")) return 0;
    if (!strcmp(text, "hang")) {
      // "rjmp .-2"
      memcpy(avr->flash + SPARE_FLASH, "\xff\xcf", 2);
      avr->pc = SPARE_FLASH;
      continue;
    }
    if (!strcmp(text, "press") || !strcmp(text, "release")) {
      set_button(!strcmp(text, "press"));
      continue;
    }
    unsigned byte;
    for (char *hex = text; sscanf(hex, "%2x", &byte) == 1; hex += 2) avr_raise_irq(port, byte);
  }
  return 1;
}
