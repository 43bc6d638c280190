// Sliders choose among frames that were drawn beforehand. The last slider counts fastest.
for (const panel of document.querySelectorAll(".sliders")) {
  const frames = panel.dataset.frames.split(" ");
  const show = () => {
    let frame = 0;
    for (const slider of panel.querySelectorAll("input")) {
      const labels = JSON.parse(slider.dataset.labels);
      slider.nextElementSibling.value = slider.ariaValueText = labels[slider.value];
      frame = frame * labels.length + Number(slider.value);
    }
    panel.parentElement.querySelector("img").src = "data:image/png;base64," + frames[frame];
  };
  panel.addEventListener("input", show);
  addEventListener("pageshow", show);
  panel.hidden = false;
}

// In a page that was opened as a file, browsers show a linked notebook instead of saving it.
for (const link of document.querySelectorAll("a[data-content]")) {
  if (location.protocol === "file:") {
    const bytes = Uint8Array.from(atob(link.dataset.content), (sign) => sign.charCodeAt(0));
    link.href = URL.createObjectURL(new Blob([bytes], { type: "application/x-ipynb+json" }));
  }
}

// A link to a folded part opens it.
const unfold = () => document.getElementById(location.hash.slice(1))?.setAttribute("open", "");
addEventListener("hashchange", unfold);
unfold();

// Phones show no scroll bars, so say where something goes on beyond the edge.
const watcher = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    target.nextElementSibling.hidden = target.scrollWidth <= target.clientWidth + 1;
  }
});
for (const box of document.querySelectorAll(".picture, .math.block, .math.amsmath, table")) {
  box.insertAdjacentHTML("afterend", '<div class="more" hidden>scroll sideways for the rest →</div>');
  watcher.observe(box);
}
