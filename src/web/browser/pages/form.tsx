import { mdiContentSave } from '@mdi/js';
import { useState } from 'preact/hooks';
import type { Json } from '../../../text/json.js';
import type { Field } from '../../api/field.js';
import type { Form } from '../../api/form.js';
import { Toggle } from '../controls/choice.js';
import { type Editing, useEditing } from '../controls/editing.js';
import { FieldView } from '../controls/field.js';
import { useCall } from '../live.js';
import { Alert } from '../parts/alert.js';
import { Icon } from '../parts/icon.js';
import { Page } from '../parts/page.js';
import { link } from '../route.js';

export function AddPage(asked: { recipe: string; suggestion: string | undefined }) {
  const { data: form, failure, reload } = useCall('addForm', asked);
  return (
    <Page title={form ? `Add ${form.recipe.name}` : 'Add'} back={link('library')} failure={failure} narrow>
      {form && <InstanceForm form={form} subject="" reload={reload} />}
    </Page>
  );
}

export function EditPage({ subject }: { subject: string }) {
  const { data: form, failure, reload } = useCall('editForm', { key: subject });
  return (
    <Page title={`Edit ${form?.existing?.title ?? ''}`} back={link('instance', subject)} failure={failure} narrow>
      {form && <InstanceForm form={form} subject={subject} reload={reload} />}
    </Page>
  );
}

function InstanceForm({ form, subject, reload }: { form: Form; subject: string; reload(): void }) {
  const { recipe, existing } = form;
  const [id, setId] = useState('');
  const editing = useEditing(form.preset, reload);
  const { changes, change } = editing;
  const each = existing ? existing.scope === 'each' : changes.each !== undefined;
  const fields = form.fields.map((field) => (each ? inEachArea(field) : field));
  const groups = [...new Set(fields.map(({ group }) => group))];
  function save(event: Event): void {
    event.preventDefault();
    editing.submit(
      fields,
      existing
        ? { kind: 'edit', key: subject, base: existing.base, changes }
        : { kind: 'add', recipe: recipe.id, version: recipe.version, id: id.trim(), changes },
    );
  }
  return (
    <>
      <form class="stack" onSubmit={save} noValidate>
        {editing.notice}
        {existing?.fromGit && (
          <Alert tone="info">This instance comes from git. Saving gives you a patch to apply there.</Alert>
        )}
        {existing?.scope && (
          <Alert tone="info">
            {existing.scope === 'each'
              ? 'This holds for every area that has no value of its own.'
              : 'What you change here holds for this area only.'}
          </Alert>
        )}
        <section class="card padded stack">
          <h2>{recipe.name}</h2>
          {recipe.description && <p class="detail lines description">{recipe.description}</p>}
          <label class="field">
            <span class="label">Name</span>
            <input
              type="text"
              placeholder={existing?.title ?? 'Such as Hall'}
              value={String(changes.name ? (changes.name.value ?? '') : (existing?.name ?? ''))}
              onInput={(e) => change('name', { value: e.currentTarget.value || undefined })}
            />
          </label>
        </section>
        {groups.map((group) => (
          <section class="card padded stack" key={group}>
            <h2>{group}</h2>
            {fields.map(
              (field) =>
                field.group === group && <FieldView key={field.place + each} field={field} editing={editing} />,
            )}
          </section>
        ))}
        {(existing?.scope !== 'area' || existing.overrides.length > 0) && (
          <details class="card padded">
            <summary>More options</summary>
            <div class="stack">
              <Options form={form} editing={editing} />
              {!existing && (
                <label class="field">
                  <span class="label">Id</span>
                  <input
                    type="text"
                    placeholder="From the name"
                    autocapitalize="off"
                    onInput={(e) => setId(e.currentTarget.value)}
                  />
                  <span class="detail">The start of its entity ids. It cannot be changed later.</span>
                </label>
              )}
            </div>
          </details>
        )}
        <button type="submit" class="filled floating" aria-busy={editing.busy}>
          <Icon path={mdiContentSave} />
          Save
        </button>
      </form>
      {editing.dialog}
    </>
  );
}

/** A required thing that is left out is found in each area. */
function inEachArea(field: Field): Field {
  if (!field.required || !field.place.startsWith('things.')) return field;
  return { ...field, required: false, usual: { value: { area: 'each' }, yaml: '{area: each}' } };
}

const DRIFT = { repair: 'Undo them', report: 'Ask me', ignore: 'Leave them' };

function Options({ form: { existing, usualDrift, fields }, editing }: { form: Form; editing: Editing }) {
  const { changes, change } = editing;
  const now = (place: string, before: Json | undefined): Json | undefined =>
    changes[place] ? changes[place].value : before;
  const things = fields.filter(({ place }) => place.startsWith('things.'));
  function setEach(on: boolean): void {
    change('each', on ? { value: 'area' } : undefined);
    // They were chosen for one area.
    if (on) for (const place of ['name', ...things.map((it) => it.place)]) change(place, undefined);
  }
  return (
    <>
      {existing?.scope !== 'area' && (
        <>
          <label class="field">
            <span class="label">Edits made in Home Assistant</span>
            <span class="pulldown">
              <select
                value={String(now('drift', existing?.drift) ?? '')}
                onChange={(e) => change('drift', { value: e.currentTarget.value || undefined })}
              >
                <option value="">As the home says: {DRIFT[usualDrift].toLowerCase()}</option>
                {Object.entries(DRIFT).map(([policy, words]) => (
                  <option key={policy} value={policy}>
                    {words}
                  </option>
                ))}
              </select>
            </span>
          </label>
          <Toggle
            label="Stay on this version"
            on={now('pin', existing?.pin) === true}
            onChange={(on) => change('pin', { value: on || undefined })}
          />
        </>
      )}
      {!existing && things.some(({ required }) => required) && (
        <Toggle label="One in every area that has the things" on={changes.each !== undefined} onChange={setEach} />
      )}
      {existing?.overrides.map((role) => (
        <Toggle
          key={role}
          label={`Keep my hand edit of ${role}`}
          on={!changes[`overrides.${role}`]}
          onChange={(on) => change(`overrides.${role}`, on ? undefined : {})}
        />
      ))}
    </>
  );
}
