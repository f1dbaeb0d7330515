#include "tests/unit/common/model/config/plan_sketch.h"

#define BANDS                                                       \
    "{'bands':[{'subRuleRef':'.01','upperLimit':2,'reason':'few'}," \
    "{'subRuleRef':'.02','lowerLimit':2,'reason':'many'}]}"
#define WEIGHTS "[{'ref':'.err','wght':0},{'ref':'.01','wght':'10'},{'ref':'.02','wght':200}]"

struct text sketch_json(struct arena *arena, const char *quoted)
{
    size_t size = strlen(quoted);
    char *json = ARENA_ARRAY(arena, char, size + 1);
    for (size_t i = 0; i < size; i++)
        json[i] = (char)(quoted[i] == '\'' ? '"' : quoted[i]);
    return (struct text){json, size};
}

struct plan *sketch_plan(struct sketch sketch, struct findings *findings)
{
    struct arena arena = {0};
    struct text bundle = arena_format(
        &arena,
        "{'map':{'file':'map','document':{'cfg':'1','messages':[{'txTp':'pacs.002.001.12',"
        "'typologies':[{'id':'t','cfg':'1'%s,'rules':[{'id':'rule-901@1','cfg':'1'},"
        "{'id':'902@1','cfg':'1'},{'id':'EFRuP@1','cfg':'none'}]}]}]}},"
        "'rules':[{'file':'901','document':{'id':'rule-901@1','cfg':'1','config':%s}},"
        "{'file':'902','document':{'id':'902@1','cfg':'1','config':" BANDS "}}],"
        "'typologies':[{'file':'t','document':{'id':'t','cfg':'1','rules':["
        "{'id':'rule-901@1','cfg':'1','termId':'a','wghts':%s},"
        "{'id':'902@1','cfg':'1','termId':'b','wghts':" WEIGHTS "}],"
        "'expression':%s,'workflow':%s}}]}",
        sketch.entry ? sketch.entry : "", sketch.config ? sketch.config : BANDS,
        sketch.weights ? sketch.weights : WEIGHTS,
        sketch.expression ? sketch.expression : "['Add','a','b']",
        sketch.workflow
            ? sketch.workflow
            : "{'alertThreshold':210,'interdictionThreshold':400,'flowProcessor':'EFRuP@1'}");
    struct error error;
    struct plan *plan = plan_new(sketch_json(&arena, bundle.data), findings, &error);
    assert_ok(plan, error);
    arena_fini(&arena);
    return plan;
}

void assert_finding(const struct findings *findings, const char *start)
{
    struct buffer all = {0};
    struct buffer wanted = {0};
    ARRAY_EACH (finding, &findings->list)
        buffer_format(&all, "\n%s %s %s: %s", severity_name(finding->severity), finding->file.data,
                      finding->path.data, finding->message.data);
    buffer_format(&wanted, "\n%s", start);
    assert_contains(buffer_string(&all), buffer_string(&wanted));
    buffer_fini(&all);
    buffer_fini(&wanted);
}
