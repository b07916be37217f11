/** Sends a form's body with the token to write, which the browser's own password, being that to read, must not replace. */
async function write<Answer>(url: string, body: BodyInit, form: HTMLFormElement): Promise<Answer> {
  const token = form.querySelector<HTMLInputElement>("[type=password]")?.value;
  const response = await fetch(new URL(url, location.origin), {
    method: "POST",
    body,
    ...(token !== undefined && { credentials: "omit", headers: { Authorization: `Bearer ${token}` } }),
  });
  const answer = (await response.json()) as Answer & { error?: string };
  if (!response.ok) {
    throw new Error(response.status === 401 || response.status === 403 ? "That is not the token to write." : answer.error);
  }
  return answer;
}

/** Waits until the worker has taken in what was written. */
async function awaitResult(url: string, done: (answer: { state?: string; review?: { made?: string } }) => boolean): Promise<void> {
  for (let pause = 200, waited = 0; waited < 120_000; waited += pause, pause = Math.min(1.3 * pause, 2000)) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    const response = await fetch(new URL(url, location.origin));
    if (response.ok && done((await response.json()) as object)) {
      return;
    }
  }
  throw new Error("It is stored, but has not been processed yet. It will show once the worker catches up.");
}

function onSubmit(id: string, work: (form: HTMLFormElement, tell: (text: string) => void) => Promise<void>): HTMLFormElement | null {
  const form = document.querySelector<HTMLFormElement>(`form#${id}`);
  const status = form?.querySelector("[role=status]");
  const button = form?.querySelector("button");
  if (!form || !status || !button) {
    return null;
  }
  const tell = (text: string, className = "soft"): void => {
    Object.assign(status, { textContent: text, className });
  };
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    button.disabled = true;
    work(form, tell)
      .catch((fault: unknown) => {
        tell(fault instanceof Error && !(fault instanceof TypeError) ? fault.message : "The server did not answer. Send it again.", "fault");
      })
      .finally(() => (button.disabled = false));
  });
  return form;
}

async function upload(form: HTMLFormElement, tell: (text: string) => void): Promise<void> {
  const body = new FormData();
  new FormData(form).forEach((value, name) => {
    if (value instanceof File ? value.name : value) {
      body.append(name, value);
    }
  });
  tell("Reading the files…");
  const { trips, refused } = await write<{ trips: { id: string }[]; refused: string[] }>("/api/v1/trips", body, form);
  tell("Replaying the trip…");
  for (const { id } of trips) {
    await awaitResult(`/api/v1/trips/${id}/history`, ({ state }) => state !== "running");
  }
  if (refused.length > 0) {
    throw new Error(`${String(trips.length)} added; load the page again to see them. Refused:\n${refused.join("\n")}`);
  }
  location.assign(trips.length === 1 ? `/trips/${trips[0]?.id ?? ""}` : "/");
}

async function review(form: HTMLFormElement, tell: (text: string) => void): Promise<void> {
  const finding = `/api/v1/findings/${encodeURIComponent(form.dataset.finding ?? "")}`;
  const fields = Object.fromEntries(["verdict", "note", "reviewer"].map((name) => [name, new FormData(form).get(name)]));
  tell("Recording…");
  const { made } = await write<{ made: string }>(`${finding}/review`, JSON.stringify(fields), form);
  await awaitResult(finding, (answer) => Date.parse(answer.review?.made ?? "") >= Date.parse(made));
  location.assign(form.dataset.next ?? "/findings");
}

/** Keeps a field through a tab's life, so that a reviewer types it once. */
function remember(field: HTMLInputElement): void {
  field.value ||= sessionStorage.getItem(field.id) ?? "";
  field.addEventListener("input", () => {
    sessionStorage.setItem(field.id, field.value);
  });
}

function takeDrops(zone: HTMLElement): void {
  const input = zone.querySelector("input");
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
  });
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    if (input && event.dataTransfer) {
      input.files = event.dataTransfer.files;
    }
  });
}

export function showForms(): void {
  const form = onSubmit("upload", upload);
  onSubmit("review", review);
  document.querySelectorAll<HTMLElement>(".drop").forEach(takeDrops);
  document.querySelectorAll<HTMLInputElement>("[data-remember]").forEach(remember);
  document.getElementById("print")?.addEventListener("click", () => {
    print();
  });
  // Running trips move on, but a form that is being filled in must not be lost.
  if (document.getElementById("running")) {
    setInterval(() => {
      if (![...(form?.querySelectorAll("input") ?? [])].some((input) => input.type !== "password" && input.value)) {
        location.reload();
      }
    }, 15_000);
  }
}
