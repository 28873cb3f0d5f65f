"use strict";

// A page opened from disk may not fetch its neighbours, which search does to quote from them.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

function startExplorer(explorer) {
  const frames = JSON.parse(explorer.dataset.frames);
  const image = explorer.querySelector("img");
  const description = image.alt;
  const sliders = [...explorer.querySelectorAll("input")];

  function show() {
    // The frames are listed with the last slider moving fastest.
    let frame = 0;
    const settings = sliders.map((slider) => {
      const texts = JSON.parse(slider.dataset.texts);
      const text = texts[slider.valueAsNumber];
      frame = frame * texts.length + slider.valueAsNumber;
      slider.setAttribute("aria-valuetext", text);
      slider.nextElementSibling.textContent = text;
      return `${slider.labels[0].textContent}: ${text}.`;
    });
    image.src = frames[frame];
    image.alt = [description, ...settings].join(" ");
  }

  // The other frames are fetched only when the reader reaches for a slider.
  let fetched;
  const fetchFrames = () => (fetched ??= frames.map((src) => Object.assign(new Image(), { src })));
  const controls = explorer.querySelector(".sliders");
  controls.addEventListener("pointerenter", fetchFrames);
  controls.addEventListener("focusin", fetchFrames);
  controls.addEventListener("input", show);
}

document.addEventListener("DOMContentLoaded", () => {
  document.querySelectorAll(".explorer").forEach(startExplorer);
  // A line must not break between a formula and its punctuation.
  for (const formula of document.querySelectorAll("span.math")) {
    const next = formula.nextSibling;
    const marks = next?.nodeType === Node.TEXT_NODE && next.data.match(/^[.,;:?)]+/);
    if (!marks) continue;
    formula.append(Object.assign(document.createElement("span"), { textContent: marks[0] }));
    next.deleteData(0, marks[0].length);
  }
  // On a phone, a tap enlarges a figure, which then scrolls sideways above its sliders.
  for (const image of document.querySelectorAll(".picture img")) {
    image.addEventListener("click", () => image.parentElement.classList.toggle("enlarged"));
  }
});
