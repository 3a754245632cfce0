// Lists the clinic's people, adds one, and starts a visit.

import { address, go, mount } from "../../frame/router.js";
import { call, finishStep } from "../../link/api.js";
import { latest, on } from "../../link/stream.js";
import { $, button, field, isolated, make, onSubmit, own, redraw, say } from "../../parts/dom.js";
import { CONTROLS, count, day, gradeBadge } from "../../parts/words.js";

/** A list this short is quicker to read than to search. */
const FEW = 6;
const UPLOAD_PATIENCE_MS = 3_600_000;

await mount("visit/people", { load, leave: () => (field("people-find").value = "") });

/** @type {ListedPerson[] | undefined} */
let people;

async function load() {
  /** @type {[ListedPerson[] | undefined, {folder: string, recordings: number, models: number}[] | undefined]} */
  const [listed, folders = []] = await Promise.all([call("GET", "/v1/people"), call("GET", "/v1/folders")]);
  people = listed ?? people;
  showPeople();
  $("folder-choice").hidden = $("folder-take").hidden = !folders.length;
  redraw("folder", folders, () =>
    folders.map(({ folder, recordings, models }) =>
      make(
        "option",
        { value: folder },
        `${isolated(folder)}: ${count(recordings, "recording")}, ${count(models, "model")}`,
      ),
    ),
  );
}

/**
 * Without case or accents, so that "zoe" finds Zoë.
 * @param {string} text
 */
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function showPeople() {
  if (!people) return;
  const sought = plain(field("people-find").value.trim());
  const found = people.filter(({ name }) => plain(name).includes(sought));
  const here = latest.status?.clinic?.person?.id;
  $("people-find-label").hidden = people.length <= FEW && !sought;
  say("people-none", found.length ? "" : people.length ? "Nobody has that name." : "Nobody yet. Add the first person.");
  redraw("people", [found, here], () => found.map((person) => row(person, person.id === here)));
}

/**
 * @param {ListedPerson} person
 * @param {boolean} isHere
 */
function row({ id, name, control, grade, visits, last_visit, error }, isHere) {
  const facts = [
    last_visit ? `${count(visits, "visit")}, last on ${day(last_visit)}` : "No visits yet",
    control && CONTROLS[control],
  ];
  const start = isHere ? "Go on with the visit" : "Start a visit";
  return make(
    "li",
    {},
    make(
      "div",
      {},
      make("span", { class: "row" }, make("b", {}, own(name)), grade && gradeBadge(grade)),
      make("span", { class: "soft" }, error ?? facts.filter(Boolean).join(" · ")),
    ),
    !error &&
      make("a", { class: "button", href: address("progress", id), "aria-label": `Progress: ${name}` }, "Progress"),
    !error && button(start, () => startVisit(id), { class: "primary", "aria-label": `${start}: ${name}` }),
  );
}

/** @param {string} id */
async function startVisit(id) {
  if (await finishStep("PUT", "/v1/person", { id })) go("#contact");
}

onSubmit("person-form", async () => {
  const person = await call("POST", "/v1/people", { name: field("person-name").value });
  if (!person) return;
  field("person-name").value = "";
  await startVisit(person.id);
});

onSubmit("folder-form", async () => {
  if (await call("POST", "/v1/people", { name: field("folder-name").value, folder: field("folder").value }))
    field("folder-name").value = "";
});

onSubmit("archive-form", async () => {
  const name = field("archive-name").value.trim();
  const path = name ? `/v1/archives?name=${encodeURIComponent(name)}` : "/v1/archives";
  say("archive-state", "Taking it in…");
  const person = await call("POST", path, field("archive-file").files?.[0], UPLOAD_PATIENCE_MS);
  say("archive-state", person ? `✓ ${isolated(person.name)} is in the list.` : "");
  if (person) field("archive-file").value = field("archive-name").value = "";
});

$("people-find").oninput = showPeople;
$("people-again").onclick = load;
on("status", (status) => status?.clinic && say("clinic-dir", status.clinic.dir));
