import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.*;
import org.semanticweb.owlapi.reasoner.TimeOutException;

/**
 * HermiT on many small merges in one process, since starting Java for each takes ten times as long as reasoning.
 * Each line of the file named by the argument is one merge: the paths of its ontologies, joined by tabs.
 * Each line of the output is "refused", "inconsistent", or the IRIs of the unsatisfiable classes.
 * With a second argument, it also has "SUB<SUP" for each satisfiable class and each other class above it, and a
 * merge on which one test takes more than a second counts as refused.
 */
public class BatchHermit {
    public static void main(String[] arguments) throws Exception {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "error");
        Configuration settings = new Configuration();
        settings.ignoreUnsupportedDatatypes = true;
        if (arguments.length > 1) settings.individualTaskTimeout = 1000;
        Map<String, Set<OWLAxiom>> read = new HashMap<>();
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            Set<OWLAxiom> axioms = new HashSet<>();
            for (String path : line.split("\t")) {
                if (!read.containsKey(path)) {
                    OWLOntologyManager reader = OWLManager.createOWLOntologyManager();
                    read.put(path, reader.loadOntologyFromOntologyDocument(new File(path)).getAxioms());
                }
                axioms.addAll(read.get(path));
            }
            OWLOntology merge = OWLManager.createOWLOntologyManager().createOntology(axioms);
            System.out.println(verdict(merge, settings, arguments.length > 1));
        }
    }

    static String verdict(OWLOntology merge, Configuration settings, boolean subsumptions) {
        OWLDataFactory factory = OWLManager.getOWLDataFactory();
        StringJoiner found = new StringJoiner(" ");
        try {
            Reasoner hermit = new Reasoner(settings, merge);
            if (!hermit.isConsistent()) return "inconsistent";
            for (OWLClass named : merge.getClassesInSignature()) {
                if (named.isBuiltIn()) continue;
                if (!hermit.isSatisfiable(named)) found.add(named.getIRI().toString());
                else if (subsumptions)
                    for (OWLClass other : merge.getClassesInSignature()) {
                        OWLClassExpression outside = factory.getOWLObjectIntersectionOf(named, other.getObjectComplementOf());
                        if (!other.isBuiltIn() && !other.equals(named) && !hermit.isSatisfiable(outside))
                            found.add(named.getIRI() + "<" + other.getIRI());
                    }
            }
        } catch (IllegalArgumentException | StackOverflowError | TimeOutException noVerdict) {
            return "refused";
        }
        return found.toString();
    }
}
