// Tones and speech. Browsers allow either only once someone has pressed something on the page.

/** @type {AudioContext | undefined} */
let audio;

export function allowSound() {
  audio ??= new AudioContext();
  if (audio.state === "suspended") audio.resume();
}

/** @param {number} frequency In hertz; 0 is silence. */
export function beep(frequency) {
  if (!audio || !frequency) return;
  const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio, { gain: 0.2 })];
  volume.gain.setTargetAtTime(0, audio.currentTime + 0.1, 0.03);
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.3);
}

/**
 * Cuts off whatever is still being said: an option that is heard late would be chosen late.
 * @param {string} words Empty for silence.
 * @param {() => void} onMute Called if this browser turns out to have no voice.
 * @param {string} lang
 */
export function speak(words, onMute, lang = "en") {
  if (!("speechSynthesis" in window)) return onMute();
  speechSynthesis.cancel();
  if (!words) return;
  const utterance = Object.assign(new SpeechSynthesisUtterance(words), { lang, rate: 1.2 });
  // A voice on this computer starts sooner than one on the network.
  const voices = speechSynthesis.getVoices().filter((voice) => voice.localService);
  const speaking = (/** @type {string} */ tag) => voices.find((voice) => `${voice.lang}-`.startsWith(`${tag}-`));
  utterance.voice = speaking(lang) ?? speaking(lang.split("-")[0]) ?? null;
  utterance.onerror = ({ error }) => ["interrupted", "canceled", "not-allowed"].includes(error) || onMute();
  speechSynthesis.speak(utterance);
}
